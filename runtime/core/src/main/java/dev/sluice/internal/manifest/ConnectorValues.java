package dev.sluice.internal.manifest;

import dev.sluice.internal.connector.ConnectorProvider;
import dev.sluice.internal.connector.ConnectorSettings;
import dev.sluice.internal.names.Schemes;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/**
 * A connector's settings as they were written, read with each {@code ${NAME}} replaced. Those in a manifest know only the
 * vars. A copy {@link #withSecrets} is made for a client, and is never stored.
 */
public final class ConnectorValues implements ConnectorSettings {
    /** The key whose value is the name of a secret, and is read as that secret. */
    private static final String SECRET = "secret";

    /** A second dollar sign makes it plain text. */
    private static final Pattern REFERENCE = Pattern.compile("\\$(\\$)?\\{(?:(\\w[\\w.-]{0,127})})?");

    private static final Pattern ADDRESS = Pattern.compile("(?s)(\\w[\\w+.-]*://)?(?:.*@)?([^/?#]*).*");

    private final String name;
    private final YamlValue entry;
    private final Map<String, String> vars;
    private final RecordedFiles files;
    private final Map<String, String> secrets;

    ConnectorValues(String name, YamlValue entry, Map<String, String> vars, ProjectFiles files) {
        this(name, entry, vars, new RecordedFiles(files), Map.of());
    }

    private ConnectorValues(
            String name, YamlValue entry, Map<String, String> vars, RecordedFiles files, Map<String, String> secrets) {
        this.name = name;
        this.entry = entry;
        this.vars = vars;
        this.files = files;
        this.secrets = secrets;
    }

    /** It has only the files that have been read so far, which are those that were deployed. */
    public ConnectorValues withSecrets(Map<String, String> values) {
        Map<String, String> texts = files.texts();
        return new ConnectorValues(
                name, entry, vars, new RecordedFiles(path -> Optional.ofNullable(texts.get(path))), Map.copyOf(values));
    }

    /** The secrets that it needs. */
    public Set<String> secretNames() {
        Set<String> names = new TreeSet<>();
        for (String key : keys()) {
            addSecretNames(written(key).orElseThrow(), names);
        }
        return names;
    }

    private void addSecretNames(YamlValue value, Set<String> names) {
        switch (value.node()) {
            case MappingNode _ -> value.members().forEach(member -> addSecretNames(member.value(), names));
            case SequenceNode _ -> value.items().forEach(item -> addSecretNames(item, names));
            default -> {
                for (Matcher found = REFERENCE.matcher(scalarOf(value)); found.find(); ) {
                    if (found.group(1) == null && found.group(2) == null) {
                        throw value.error(
                                value.name()
                                        + " has a '${' with no name and '}' after it; write ${NAME}, in quotes, or $${ for the text itself");
                    } else if (found.group(1) == null && !vars.containsKey(found.group(2))) {
                        names.add(found.group(2));
                    }
                }
            }
        }
    }

    /** Equal for two versions of a connector just if nothing that it reads, apart from secrets, has changed. */
    public Object identity() {
        return List.of(contentOf(entry), files.texts());
    }

    private Object contentOf(YamlValue value) {
        return switch (value.node()) {
            case MappingNode _ ->
                value.members().stream()
                        .collect(Collectors.toMap(member -> member.key().text(), member -> contentOf(member.value())));
            case SequenceNode _ -> value.items().stream().map(this::contentOf).toList();
            default -> replaced(scalarOf(value), Map.of());
        };
    }

    /** Empty while a secret hides the url's scheme. */
    public Optional<ConnectorProvider> provider() {
        YamlValue url = entry.get("url").orElseThrow();
        String text = replaced(url.text(), secrets);
        try {
            return text.startsWith("${") ? Optional.empty() : Optional.of(Schemes.find(ConnectorProvider.class, text));
        } catch (Schemes.Unknown e) {
            throw url.error("'url' " + e.getMessage());
        }
    }

    /** The url's scheme and hosts, with no credentials, path or secret. */
    public String address() {
        return ADDRESS.matcher(replaced(entry.get("url").orElseThrow().text(), Map.of()))
                .replaceFirst("$1$2");
    }

    /** A value that the project cannot be understood without, and that therefore may not be a secret. */
    Optional<YamlValue> known(String key) {
        if (isSecret(key)) {
            throw error(key, "'" + key + "' can take vars but no secrets; is the name missing from 'vars'?");
        }
        return value(key);
    }

    private Optional<YamlValue> written(String key) {
        return entry.get(key).map(value -> {
            if (!key.equals(SECRET) || !has("url") || value.text().contains("${")) {
                return value;
            } else if (value.text().startsWith("whsec_") || !value.text().matches("\\w[\\w.-]{0,127}")) {
                throw value.error(
                        "'secret' must be the name of a secret, not its value; store that with: sluice secret set NAME");
            }
            return withText(value, "${" + value.text() + "}");
        });
    }

    private Optional<YamlValue> value(String key) {
        return written(key).flatMap(this::resolved);
    }

    /** Empty if it is withheld. */
    private Optional<YamlValue> resolved(YamlValue value) {
        if (!(value.node() instanceof ScalarNode scalar) || !scalar.getValue().contains("${")) {
            return Optional.of(value);
        }
        Set<String> needed = new HashSet<>();
        addSecretNames(value, needed);
        return secrets.keySet().containsAll(needed)
                ? Optional.of(withText(value, replaced(scalar.getValue(), secrets)))
                : Optional.empty();
    }

    /** A name that is not known stays as it was written. */
    private String replaced(String text, Map<String, String> known) {
        return REFERENCE
                .matcher(text)
                .replaceAll(found -> Matcher.quoteReplacement(
                        found.group(1) != null
                                ? found.group().substring(1)
                                : found.group(2) == null
                                        ? found.group()
                                        : vars.getOrDefault(
                                                found.group(2), known.getOrDefault(found.group(2), found.group()))));
    }

    private static String scalarOf(YamlValue value) {
        return value.node() instanceof ScalarNode scalar ? scalar.getValue() : "";
    }

    private static YamlValue withText(YamlValue value, String text) {
        return new YamlValue(
                value.file(),
                value.name(),
                new ScalarNode(
                        Tag.STR,
                        text,
                        value.node().getStartMark(),
                        value.node().getEndMark(),
                        DumperOptions.ScalarStyle.PLAIN));
    }

    /** The readers' own errors quote the value, which a secret's must not. */
    private <T> Optional<T> read(String key, Function<YamlValue, T> reader) {
        try {
            return value(key).map(reader);
        } catch (ProjectException e) {
            throw isSecret(key) ? error(key, "'" + key + "' cannot have the value that its secret gives it") : e;
        }
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public boolean has(String key) {
        return entry.get(key).isPresent();
    }

    @Override
    public List<String> keys() {
        return entry.members().stream().map(member -> member.key().text()).toList();
    }

    @Override
    public Optional<String> text(String key) {
        return value(key).map(YamlValue::text);
    }

    @Override
    public List<String> texts(String key) {
        return items(key).stream().map(YamlValue::text).toList();
    }

    List<YamlValue> items(String key) {
        return written(key).stream()
                .flatMap(list -> list.items().stream())
                .flatMap(item -> resolved(item).stream())
                .toList();
    }

    @Override
    public Optional<Boolean> flag(String key) {
        return oneOf(key, List.of("true", "false")).map(Boolean::valueOf);
    }

    @Override
    public Optional<Integer> count(String key, int least, int most) {
        return read(key, value -> {
            if (value.count() < least || value.count() > most) {
                throw value.error(value.name() + " must be from " + least + " to " + most);
            }
            return value.count();
        });
    }

    @Override
    public Optional<Duration> duration(String key) {
        return read(key, YamlValue::duration);
    }

    @Override
    public Optional<String> oneOf(String key, List<String> choices) {
        return read(key, value -> value.oneOf(choices));
    }

    @Override
    public Optional<String> content(String key) {
        return entry.get(key)
                .flatMap(value -> value.text().contains("${") || value.text().contains("\n")
                        ? text(key)
                        : Optional.of(fileAt(value)));
    }

    private String fileAt(YamlValue value) {
        String path = value.pathInProject();
        try {
            return files.read(path)
                    .orElseThrow(() -> new ProjectException(path + ": no such file"
                            + (secrets.isEmpty()
                                    ? ""
                                    : " was deployed; begin 'url' with its scheme, not with a secret")));
        } catch (ProjectException e) {
            throw value.error(e.getMessage());
        }
    }

    @Override
    public boolean isSecret(String key) {
        Set<String> names = new HashSet<>();
        written(key).ifPresent(value -> addSecretNames(value, names));
        return !names.isEmpty();
    }

    @Override
    public Optional<ConnectorSettings> section(String key) {
        return entry.get(key).map(section -> {
            var _ = section.members();
            return new ConnectorValues(name, section, vars, files, secrets);
        });
    }

    @Override
    public void allowOnly(List<String> keys) {
        entry.allowOnly(keys);
    }

    @Override
    public void require(String key, String example) {
        if (!has(key)) {
            throw entry.error("%s needs '%s'; add a line such as %s: %s".formatted(entry.name(), key, key, example));
        }
    }

    @Override
    public ProjectException error(String key, String problem) {
        return entry.get(key).orElse(entry).error(problem);
    }
}
