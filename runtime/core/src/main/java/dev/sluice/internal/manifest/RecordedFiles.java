package dev.sluice.internal.manifest;

import dev.sluice.internal.source.PackageImport;
import dev.sluice.internal.source.Packages;
import dev.sluice.internal.source.TypeScript;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Remembers what was asked of a project and what the answers were, including that a file was absent or unusable. */
public final class RecordedFiles implements ProjectFiles {
    private record Answer(Optional<String> text, List<String> problems) {}

    private final ProjectFiles source;
    private final Map<String, Answer> answers = new HashMap<>();
    private final Map<String, TypeScript.Compiled> compiled = new TreeMap<>();
    private Packages packages = Packages.NONE;

    public RecordedFiles(ProjectFiles source) {
        this.source = source;
    }

    /** Each file is read once, so all who ask see the same text even if it is saved meanwhile. */
    @Override
    public Optional<String> read(String path) {
        Answer answer = answers.computeIfAbsent(path, this::ask);
        if (!answer.problems().isEmpty()) {
            throw new ProjectException(answer.problems());
        }
        return answer.text();
    }

    @Override
    public TypeScript.Compiled compile(String path, String text, boolean legacyDecorators) {
        return compiled.computeIfAbsent(path, _ -> source.compile(path, text, legacyDecorators));
    }

    @Override
    public Packages packages(Set<PackageImport> imports) {
        packages = source.packages(imports).usedBy(imports);
        return packages;
    }

    Map<String, TypeScript.Compiled> compiled() {
        return compiled;
    }

    Packages packages() {
        return packages;
    }

    /** The files that were found, by path. */
    public Map<String, String> texts() {
        Map<String, String> texts = new TreeMap<>();
        answers.forEach((path, answer) -> answer.text().ifPresent(text -> texts.put(path, text)));
        return Collections.unmodifiableMap(texts);
    }

    /** Whether the source would now give another answer to anything that was asked. */
    public boolean isStale() {
        return answers.entrySet().stream()
                .anyMatch(known -> !ask(known.getKey()).equals(known.getValue()));
    }

    private Answer ask(String path) {
        try {
            return new Answer(source.read(path), List.of());
        } catch (ProjectException e) {
            return new Answer(Optional.empty(), e.problems());
        }
    }
}
