package dev.sluice.cli.path;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.InputOptions;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.jsonpath.Dialect;
import dev.sluice.jsonpath.JsonPath;
import dev.sluice.jsonpath.JsonPathException;
import dev.sluice.jsonpath.Template;
import dev.sluice.jsonpath.internal.kubectl.KubectlParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "path", description = "Query JSON, JSON Lines or YAML with JSONPath.")
public final class PathCommand implements Callable<Integer> {
    private enum Language {
        RFC9535,
        PLUS,
        KUBECTL
    }

    private final Terminal terminal;

    @Spec
    CommandSpec command;

    @Parameters(
            index = "0",
            arity = "0..1",
            paramLabel = "EXPR",
            description = "The query. With --columns it may be left out.")
    @Nullable
    String expression;

    @Parameters(index = "1..*", paramLabel = "FILE", description = "Files to read; standard input if none, or for -.")
    List<String> files = new ArrayList<>();

    @Option(names = "--dialect", paramLabel = "rfc9535|plus|kubectl", description = "The query's dialect (rfc9535).")
    private Language language = Language.RFC9535;

    @Option(names = "--paths", description = "Print the path of each match in place of its value.")
    boolean paths;

    @Option(
            names = "--columns",
            paramLabel = "NAME:PATH,...",
            description = "With kubectl: print a table of the items.")
    @Nullable
    String columns;

    @Option(names = "--sort-by", paramLabel = "PATH", description = "With kubectl: sort the items first.")
    @Nullable
    String sortBy;

    @Mixin
    InputOptions input;

    private boolean anyFailed;

    public PathCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        if ((columns != null || sortBy != null) && language != Language.KUBECTL) {
            throw usage("--columns and --sort-by need --dialect kubectl");
        } else if (paths && language == Language.KUBECTL) {
            throw usage("--paths needs --dialect rfc9535 or plus, since a template prints text");
        }
        JsonPath order = sortBy == null ? null : compiled(sortBy, text -> JsonPath.compile(text, Dialect.KUBECTL));
        try {
            if (columns != null) {
                printTable(compiled(columns, KubectlLists::parseColumns), order);
            } else if (expression == null) {
                throw usage("Missing required parameter: 'EXPR'");
            } else {
                printMatches(compiled(expression, this::printer), order);
            }
        } catch (JsonPathException e) {
            throw new IOException(e.getMessage(), e);
        }
        return anyFailed ? ExitStatus.FAILURE : ExitStatus.SUCCESS;
    }

    /** What is printed for a document. */
    private Function<JsonNode, String> printer(String query) {
        if (language == Language.KUBECTL) {
            Template template = Template.compile(KubectlParser.withBraces(query));
            return document -> {
                String text = template.render(document);
                return text.isEmpty() || text.endsWith("\n") ? text : text + "\n";
            };
        }
        JsonPath path = JsonPath.compile(query, language == Language.PLUS ? Dialect.PLUS : Dialect.RFC_9535);
        return document -> (paths
                        ? path.paths(document).stream()
                        : path.values(document).stream().map(JsonTrees::write))
                .map(line -> line + "\n")
                .collect(Collectors.joining());
    }

    private void printMatches(Function<JsonNode, String> printer, @Nullable JsonPath order) throws IOException {
        if (order == null) {
            read(document -> terminal.out().write(printer.apply(document).getBytes(UTF_8)));
            return;
        }
        List<JsonNode> all = new ArrayList<>();
        read(document -> {
            ArrayNode items = KubectlLists.itemsOf(document);
            if (items != null) {
                List<JsonNode> sorted = KubectlLists.sorted(items.valueStream().toList(), order);
                items.removeAll().addAll(sorted);
            }
            all.add(document);
        });
        for (JsonNode document : KubectlLists.sorted(all, order)) {
            terminal.out().write(printer.apply(document).getBytes(UTF_8));
        }
    }

    private void printTable(List<KubectlLists.Column> table, @Nullable JsonPath order) throws IOException {
        // With no query given, the first file has landed in its place.
        if (expression != null && (!expression.matches("(?s)[{$.].*") || Files.isRegularFile(Path.of(expression)))) {
            files.addFirst(expression);
            expression = null;
        }
        JsonPath selection =
                expression == null ? null : compiled(expression, text -> JsonPath.compile(text, Dialect.KUBECTL));
        List<JsonNode> rows = new ArrayList<>();
        read(document -> {
            List<JsonNode> found = selection == null ? List.of(document) : selection.values(document);
            ArrayNode items = found.size() == 1 ? KubectlLists.itemsOf(found.getFirst()) : null;
            (items == null ? found : items).forEach(rows::add);
        });
        terminal.println(KubectlLists.table(order == null ? rows : KubectlLists.sorted(rows, order), table)
                .toString());
    }

    private void read(Documents.Reader each) throws IOException {
        Documents documents = new Documents(terminal, input, each);
        for (String name : files.isEmpty() ? List.of(InputOptions.STANDARD_INPUT) : files) {
            documents.read(name);
        }
        anyFailed = documents.anyFailed();
    }

    private <T> T compiled(String text, Function<String, T> compiler) {
        try {
            return compiler.apply(text);
        } catch (JsonPathException | IllegalArgumentException e) {
            throw usage(String.valueOf(e.getMessage()));
        }
    }

    private ParameterException usage(String problem) {
        return new ParameterException(command.commandLine(), problem);
    }
}
