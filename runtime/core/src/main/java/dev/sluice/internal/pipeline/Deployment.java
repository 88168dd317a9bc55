package dev.sluice.internal.pipeline;

import dev.sluice.internal.manifest.Binding;
import dev.sluice.internal.manifest.ChannelSpec;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.Trigger;
import dev.sluice.internal.names.ChannelPattern;
import dev.sluice.internal.names.PathPattern;
import dev.sluice.internal.names.PatternIndex;
import dev.sluice.internal.schema.JsonSchema;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A loaded project, indexed by what makes its functions run. It never changes; a new one takes its place. */
final class Deployment {
    private final Manifest manifest;
    private final List<DeployedFunction> loaded;
    private final List<DeployedFunction> functions;
    private final Map<Trigger, PatternIndex<Integer>> byChannel = new EnumMap<>(Trigger.class);
    private final Map<String, DeployedFunction> byExactPath = new HashMap<>();
    private final Map<PathPattern, DeployedFunction> byWildcardPath = new LinkedHashMap<>();
    private final PatternIndex<ChannelSpec> channels = new PatternIndex<>();
    private final UserCount users;

    Deployment(Manifest manifest, List<DeployedFunction> loaded, Set<String> stopped, UserCount users) {
        this.manifest = manifest;
        this.loaded = loaded;
        this.functions = loaded.stream()
                .filter(function -> !stopped.contains(function.spec().name()))
                .toList();
        this.users = users;
        manifest.channels().forEach(channel -> channels.add(channel.pattern(), channel));
        for (DeployedFunction function : functions) {
            for (ChannelPattern pattern : function.spec().binding().channels()) {
                byChannel
                        .computeIfAbsent(function.spec().trigger(), _ -> new PatternIndex<>())
                        .add(pattern, function.position());
            }
            if (function.spec().binding() instanceof Binding.Path(PathPattern path)) {
                if (path.isWildcard()) {
                    byWildcardPath.put(path, function);
                } else {
                    byExactPath.put(path.toString(), function);
                }
            }
        }
    }

    Deployment withStopped(Set<String> stopped) {
        return new Deployment(manifest, loaded, stopped, users);
    }

    UserCount users() {
        return users;
    }

    /** Those that are not stopped. */
    List<DeployedFunction> functions() {
        return functions;
    }

    Optional<DeployedFunction> named(String name) {
        return functions.stream()
                .filter(function -> function.spec().name().equals(name))
                .findFirst();
    }

    /** In manifest order, each once. */
    List<DeployedFunction> boundTo(@Nullable Trigger trigger, String channel) {
        PatternIndex<Integer> index = byChannel.get(trigger);
        if (index == null) {
            return List.of();
        }
        List<DeployedFunction> bound = new ArrayList<>(2);
        index.forEachMatch(channel, position -> {
            if (bound.stream().noneMatch(function -> function.position() == position)) {
                bound.add(loaded.get(position));
            }
        });
        bound.sort(Comparator.comparingInt(DeployedFunction::position));
        return bound;
    }

    /** {@code path} has no leading slash. */
    Optional<DeployedFunction> serving(String path) {
        return Optional.ofNullable(byExactPath.get(path))
                .or(() -> byWildcardPath.entrySet().stream()
                        .filter(route -> route.getKey().matches(path))
                        .map(Map.Entry::getValue)
                        .findFirst());
    }

    Duration retention(String channel) {
        return settings(channel, ChannelSpec::retention).stream().findFirst().orElse(ChannelSpec.DEFAULT_RETENTION);
    }

    List<ChannelSpec> channelSpecs() {
        return manifest.channels();
    }

    boolean dropsOldest(String channel) {
        return settings(channel, ChannelSpec::whenFull).stream()
                .findFirst()
                .equals(Optional.of(ChannelSpec.WhenFull.DROP_OLDEST));
    }

    /** Those that run as jobs once a message has been sent that way. */
    List<DeployedFunction> after(Verb verb, String channel) {
        List<DeployedFunction> after = boundTo(verb.after, channel);
        List<DeployedFunction> windows = verb.reaches(Trigger.WINDOW) ? boundTo(Trigger.WINDOW, channel) : List.of();
        return windows.isEmpty()
                ? after
                : Stream.concat(after.stream(), windows.stream()).toList();
    }

    /** Those of all the patterns that match. */
    List<JsonSchema> schemas(String channel) {
        return settings(channel, ChannelSpec::schema);
    }

    /** From each pattern that sets it, the most specific first. */
    private <T> List<T> settings(String channel, Function<ChannelSpec, @Nullable T> getter) {
        List<T> values = new ArrayList<>(1);
        channels.forEachMatch(channel, spec -> {
            T value = getter.apply(spec);
            if (value != null) {
                values.add(value);
            }
        });
        return values;
    }
}
