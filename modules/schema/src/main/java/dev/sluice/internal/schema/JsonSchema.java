package dev.sluice.internal.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaException;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SchemaRegistryConfig;
import com.networknt.schema.SpecificationVersion;
import com.networknt.schema.path.PathType;
import dev.sluice.internal.json.Jackson;
import dev.sluice.jsonpath.JsonPathException;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;

/** A compiled schema, of draft 2020-12 unless it names another. Formats are checked. Safe to share between threads. */
public final class JsonSchema {
    /** No more faults than these are reported for one value. */
    public static final int MAX_FAULTS = 100;

    /** The budget of one validation, for all that it does. */
    public static final long MAX_STEPS = 3_000_000;

    /** For checking a schema against its draft, which is done once and can be larger than a message. */
    private static final long MAX_STEPS_FOR_A_SCHEMA = 10 * MAX_STEPS;

    private static final int BYTES_PARSED_PER_STEP = 8;

    static final String LOCAL = "local://project/";
    private static final String DEFAULT_DRAFT = "https://json-schema.org/draft/2020-12/schema";

    /** Fractions are read as doubles, as scripts see them. Exact arithmetic on 1e999999999 would never end. */
    private static final ObjectMapper READER = Jackson.plain();

    private static final SchemaRegistryConfig SETTINGS = SchemaRegistryConfig.builder()
            .pathType(PathType.JSON_POINTER)
            .locale(Locale.ENGLISH)
            .formatAssertionsEnabled(true)
            .regularExpressionFactory(MeteredPattern::new)
            .build();

    /** Holds only the drafts' own schemas, which come from the validator's jar. */
    private static final SchemaRegistry DRAFTS = registry(_ -> Optional.empty());

    private final JsonNode source;
    private final Schema schema;

    private JsonSchema(JsonNode source, Schema schema) {
        this.source = source;
        this.schema = schema;
    }

    /**
     * Compiles a schema, and all that it refers to.
     *
     * @param path the schema's own path, which its references to other files are relative to
     * @param files gives the JSON text of another file by its path
     * @throws InvalidSchemaException if it is not a schema, or refers to anything else
     */
    public static JsonSchema compile(String path, String json, Function<String, Optional<String>> files) {
        JsonNode source = checked(json);
        // With an $id that is a URL, a reference to a neighbouring file is a URL too.
        String id = source.path("$id").asText();
        String published = id.substring(0, id.lastIndexOf('/') + 1);
        String folder = path.substring(0, path.lastIndexOf('/') + 1);
        SchemaRegistry registry = registry(address -> {
            if (address.startsWith(LOCAL)) {
                return files.apply(address.substring(LOCAL.length()));
            }
            return !published.isEmpty() && address.startsWith(published)
                    ? files.apply(folder + address.substring(published.length()))
                    : Optional.empty();
        });
        try {
            return new JsonSchema(
                    source, ReferenceLoops.checked(() -> registry.getSchema(SchemaLocation.of(LOCAL + path), source)));
        } catch (SchemaException | JsonPathException | IllegalArgumentException e) {
            throw explain(e);
        } catch (StackOverflowError e) {
            throw new InvalidSchemaException("its references go round in a circle");
        }
    }

    /** The schema as it was written. Do not change it. */
    public JsonNode source() {
        return source;
    }

    /** What is wrong with a value, given as well-formed JSON. One that cannot be checked to the end does not pass. */
    public List<Fault> validate(byte[] json) {
        return validate(json, MAX_STEPS).faults();
    }

    /** The same, within a budget of the caller's choosing. */
    public SchemaVerdict validate(byte[] json, long steps) {
        StepBudget budget = new StepBudget(steps);
        try {
            budget.charge(json.length / BYTES_PARSED_PER_STEP);
            return new SchemaVerdict(faults(schema, READER.readTree(json), budget), budget.spent(), false);
        } catch (StepBudget.OutOfSteps e) {
            return new SchemaVerdict(List.of(new Fault("", e.getMessage())), steps, true);
        } catch (JsonPathException e) {
            return unchecked("it cannot be matched against a pattern", budget);
        } catch (IOException | NumberFormatException e) {
            return unchecked("it has a number or a name that is too large to check", budget);
        } catch (SchemaException | InvalidSchemaException | StackOverflowError e) {
            return unchecked("the schema's references cannot be followed to the end", budget);
        }
    }

    private static SchemaVerdict unchecked(String why, StepBudget budget) {
        return new SchemaVerdict(List.of(new Fault("", why)), budget.spent(), false);
    }

    private static List<Fault> faults(Schema schema, JsonNode value, StepBudget budget) {

        SchemaRun run = new SchemaRun(budget);
        ScopedValue.where(StepBudget.CURRENT, budget).run(() -> schema.validate(run, value));
        return FaultReport.of(run.getErrors(), budget);
    }

    /** The validator passes over what it does not understand, so a misspelt type would accept everything. */
    private static JsonNode checked(String json) {
        try {
            JsonNode source = READER.readTree(json);
            String draft = source.path("$schema").asText(DEFAULT_DRAFT);
            if (!isDraft(draft)) {
                throw new InvalidSchemaException("/$schema: '" + draft + "' is not a known draft");
            }
            List<Fault> faults =
                    faults(DRAFTS.getSchema(SchemaLocation.of(draft)), source, new StepBudget(MAX_STEPS_FOR_A_SCHEMA));
            if (!faults.isEmpty()) {
                throw new InvalidSchemaException(faults.getFirst().toString());
            }
            return source;
        } catch (IOException e) {
            throw new InvalidSchemaException("it has a number or a name that is too large");
        } catch (SchemaException | JsonPathException e) {
            throw explain(e);
        }
    }

    private static boolean isDraft(String address) {
        return address.matches("https?://json-schema\\.org/(draft-0[467]|draft/20(19-09|20-12))/[\\w/-]+#?");
    }

    private static SchemaRegistry registry(Function<String, Optional<String>> local) {
        return SchemaRegistry.withDefaultDialect(
                SpecificationVersion.DRAFT_2020_12,
                builder -> builder.schemaRegistryConfig(SETTINGS)
                        .dialectRegistry(new MeteredDialects())
                        .schemaLoader(loader -> loader.allow(address -> {
                                    if (!isDraft(address.toString())
                                            && local.apply(address.toString()).isEmpty()) {
                                        throw new InvalidSchemaException(
                                                "$ref '" + address.toString().replace(LOCAL, "")
                                                        + "' is not a file of the project; nothing is fetched");
                                    }
                                    return true;
                                })
                                .resourceLoaders(loaders -> loaders.resources(address -> isDraft(address)
                                        ? null
                                        : local.apply(address)
                                                .map(json -> checked(json).toString())
                                                .orElse(null)))));
    }

    private static InvalidSchemaException explain(Throwable failure) {
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        return root instanceof InvalidSchemaException explained
                ? explained
                : new InvalidSchemaException(
                        String.valueOf(root.getMessage()).replace(LOCAL, "").replaceFirst("^: ", ""));
    }
}
