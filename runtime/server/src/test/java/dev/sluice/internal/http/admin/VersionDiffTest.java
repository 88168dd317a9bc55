package dev.sluice.internal.http.admin;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.difflib.UnifiedDiffUtils;
import com.github.difflib.patch.PatchFailedException;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.manifest.Bundle;
import dev.sluice.testing.Scripts;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class VersionDiffTest {
    private static JsonNode diff(Bundle.Contents from, Bundle.Contents to) {
        return Scripts.tree(JsonOutput.object(out -> VersionDiff.writeMembers(out, from, to))
                .toString());
    }

    private static JsonNode patch(String from, String to) {
        return diff(
                        new Bundle.Contents(Map.of("a.js", from), Map.of(), Map.of(), null),
                        new Bundle.Contents(Map.of("a.js", to), Map.of(), Map.of(), null))
                .at("/files/0/patch");
    }

    @Test
    void aPatchTurnsOneTextIntoTheOther() throws PatchFailedException {
        Random random = new Random(1);
        Supplier<List<String>> lines = () -> random.ints(random.nextInt(30), 0, 5)
                .mapToObj(List.of("a", "", "-- b", "++ c", "@@ d")::get)
                .toList();
        for (int i = 0; i < 200; i++) {
            List<String> from = lines.get();
            List<String> to = lines.get();
            String patch = "--- a\n+++ b\n" + patch(textOf(from), textOf(to)).asText();

            assertThat(UnifiedDiffUtils.parseUnifiedDiff(patch.lines().toList()).applyTo(from))
                    .isEqualTo(to);
        }
    }

    private static String textOf(List<String> lines) {
        return lines.stream().map(line -> line + "\n").collect(Collectors.joining());
    }

    @Test
    void aMissingEndOfLineIsAChange() {
        assertThat(patch("a\nb", "a\nb\n").textValue())
                .isEqualTo("@@ -1,2 +1,2 @@\n a\n-b\n\\ No newline at end of file\n+b\n");
    }

    @Test
    void whatIsTooDifferentOrNotTextIsListedWithNoPatch() {
        assertThat(patch("a\n".repeat(100_000), "b\n".repeat(100_000)).isNull()).isTrue();
        assertThat(patch("a\n".repeat(100_000), "a\n".repeat(100_001)).textValue())
                .endsWith(" a\n+a\n");
        assertThat(diff(
                        new Bundle.Contents(Map.of("same.js", "1"), Map.of("a.txt", "YQo="), Map.of("p.js", "1"), null),
                        new Bundle.Contents(
                                Map.of("same.js", "1"), Map.of("b.png", "/w=="), Map.of("p.js", "2"), "prod")))
                .isEqualTo(Scripts.tree("""
                        {"environment": {"from": null, "to": "prod"}, "files": [
                          {"path": "a.txt", "kind": "asset", "change": "removed", "patch": "@@ -1,1 +0,0 @@\\n-a\\n"},
                          {"path": "b.png", "kind": "asset", "change": "added", "patch": null},
                          {"path": "p.js", "kind": "package", "change": "changed", "patch": null}]}"""));
    }
}
