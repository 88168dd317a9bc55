package dev.sluice.bench;

import com.fasterxml.jackson.databind.JsonNode;
import com.jayway.jsonpath.Configuration;
import com.jayway.jsonpath.Option;
import dev.sluice.jsonpath.Dialect;
import dev.sluice.jsonpath.JsonPath;
import java.io.IOException;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** One precompiled query on one parsed document, by each library on its own default kind of tree. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters, and calls prepare.
public class JsonPathLibraries {
    @Param("$")
    public String query;

    @Param("1")
    public int size;

    private final Configuration jaywaySettings =
            Configuration.defaultConfiguration().addOptions(Option.ALWAYS_RETURN_LIST);
    private JsonPath sluicePath;
    private JsonNode sluiceDocument;
    private com.jayway.jsonpath.JsonPath jaywayPath;
    private Object jaywayDocument;

    @Setup
    public void prepare() throws IOException {
        String text = Orders.larger(size);
        sluicePath = JsonPath.compile(query, Dialect.RFC_9535);
        sluiceDocument = Orders.JSON.readTree(text);
        jaywayPath = com.jayway.jsonpath.JsonPath.compile(query);
        jaywayDocument = jaywaySettings.jsonProvider().parse(text);
        Orders.requireEqual(query, Orders.JSON.valueToTree(jayway()), Orders.JSON.valueToTree(sluice()));
    }

    @Benchmark
    public List<JsonNode> sluice() {
        return sluicePath.values(sluiceDocument);
    }

    @Benchmark
    public Object jayway() {
        return jaywayPath.read(jaywayDocument, jaywaySettings);
    }
}
