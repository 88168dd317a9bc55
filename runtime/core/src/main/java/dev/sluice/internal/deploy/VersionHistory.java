package dev.sluice.internal.deploy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.manifest.Bundle;
import dev.sluice.internal.manifest.FunctionSpec;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * All that is kept about deployments, but for the files. It is stored as one row, so every change is atomic.
 *
 * @param versions newest first
 * @param current 0 before the first version
 * @param folderDigest of the folder, when a server last read it
 */
public record VersionHistory(List<Version> versions, int current, String folderDigest, Set<String> stopped) {
    static final int MAX_VERSIONS = 20;
    static final VersionHistory EMPTY = new VersionHistory(List.of(), 0, "", Set.of());

    Optional<Version> find(int number) {
        return versions.stream().filter(version -> version.number() == number).findFirst();
    }

    Version currentVersion() {
        return find(current).orElseThrow();
    }

    boolean keeps(Version version) {
        return find(version.number()).map(Version::digest).equals(Optional.of(version.digest()));
    }

    VersionHistory withOnlyCurrent() {
        return new VersionHistory(List.of(currentVersion()), current, folderDigest, stopped);
    }

    boolean runs(Bundle bundle) {
        return find(current).map(Version::digest).equals(Optional.of(bundle.digest()));
    }

    /** Where a rollback goes by default. A version that was rolled back from is not returned to unasked. */
    Optional<Version> previous() {
        return find(current).flatMap(version -> find(version.replaced()));
    }

    /** With the bundle as a new version, and current. */
    VersionHistory adding(Bundle bundle, Version.Source source, Instant now) {
        Predicate<Version> superseded = old -> source == Version.Source.DEV && old.source() == Version.Source.DEV;
        Version added = new Version(
                versions.isEmpty() ? 1 : versions.getFirst().number() + 1,
                find(current).filter(superseded).map(Version::replaced).orElse(current),
                now.truncatedTo(ChronoUnit.SECONDS),
                source,
                bundle.digest(),
                bundle.manifest().functions().stream().map(FunctionSpec::name).toList());
        List<Version> kept = new ArrayList<>(List.of(added));
        versions.stream().filter(superseded.negate()).forEach(kept::add);
        for (int i = kept.size() - 1; kept.size() > MAX_VERSIONS; i--) {
            // However old it is, a rollback needs this one.
            if (kept.get(i).number() != added.replaced()) {
                kept.remove(i);
            }
        }
        return new VersionHistory(List.copyOf(kept), current, folderDigest, stopped).at(added);
    }

    VersionHistory at(Version version) {
        Set<String> stillThere =
                stopped.stream().filter(version.functions()::contains).collect(Collectors.toUnmodifiableSet());
        return new VersionHistory(versions, version.number(), folderDigest, stillThere);
    }

    VersionHistory withFolder(Bundle folder) {
        return new VersionHistory(versions, current, folder.digest(), stopped);
    }

    VersionHistory withStopped(Set<String> names) {
        return new VersionHistory(versions, current, folderDigest, Set.copyOf(names));
    }

    Json toJson() {
        return JsonOutput.object(out -> {
            out.writeNumberField("current", current);
            out.writeStringField("folderDigest", folderDigest);
            JsonOutput.writeListField(out, "stopped", List.copyOf(stopped));
            out.writeArrayFieldStart("versions");
            for (Version version : versions) {
                out.writeStartObject();
                version.writeMembers(out);
                out.writeNumberField("replaced", version.replaced());
                out.writeEndObject();
            }
            out.writeEndArray();
        });
    }

    static VersionHistory fromJson(Json json) {
        JsonNode tree = JsonTrees.read(json).orElseThrow();
        List<Version> versions = new ArrayList<>();
        for (JsonNode version : tree.path("versions")) {
            versions.add(new Version(
                    version.path("version").asInt(),
                    version.path("replaced").asInt(),
                    Instant.parse(version.path("createdAt").asText()),
                    Version.Source.valueOf(version.path("source").asText().toUpperCase(Locale.ROOT)),
                    version.path("digest").asText(),
                    texts(version.path("functions"))));
        }
        return new VersionHistory(
                List.copyOf(versions),
                tree.path("current").asInt(),
                tree.path("folderDigest").asText(),
                Set.copyOf(texts(tree.path("stopped"))));
    }

    private static List<String> texts(JsonNode array) {
        List<String> texts = new ArrayList<>();
        array.forEach(item -> texts.add(item.asText()));
        return List.copyOf(texts);
    }
}
