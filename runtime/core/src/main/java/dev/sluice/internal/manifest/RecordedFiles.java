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
import java.util.function.Supplier;

/** Remembers what was asked of a project and what the answers were, including that a file was absent or unusable. */
public final class RecordedFiles implements ProjectFiles {
    private record Answer<T>(Optional<T> found, List<String> problems) {
        static <T> Answer<T> of(Supplier<Optional<T>> question) {
            try {
                return new Answer<>(question.get(), List.of());
            } catch (ProjectException e) {
                return new Answer<>(Optional.empty(), e.problems());
            }
        }

        Optional<T> orThrow() {
            if (!problems.isEmpty()) {
                throw new ProjectException(problems);
            }
            return found;
        }
    }

    private final ProjectFiles source;
    private final Map<String, Answer<String>> answers = new HashMap<>();
    private final Map<String, Answer<Assets>> folders = new HashMap<>();
    private final Map<String, TypeScript.Compiled> compiled = new TreeMap<>();
    private Packages packages = Packages.NONE;

    public RecordedFiles(ProjectFiles source) {
        this.source = source;
    }

    /** Each file is read once, so all who ask see the same text even if it is saved meanwhile. */
    @Override
    public Optional<String> read(String path) {
        return answers.computeIfAbsent(path, this::askForFile).orThrow();
    }

    @Override
    public Optional<Assets> assets(String folder) {
        return folders.computeIfAbsent(folder, this::askForFolder).orThrow();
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
        answers.forEach((path, answer) -> answer.found().ifPresent(text -> texts.put(path, text)));
        return Collections.unmodifiableMap(texts);
    }

    /** Whether the source would now give another answer to anything that was asked. */
    public boolean isStale() {
        return answers.entrySet().stream()
                        .anyMatch(known -> !askForFile(known.getKey()).equals(known.getValue()))
                || folders.entrySet().stream()
                        .anyMatch(known -> !askForFolder(known.getKey()).equals(known.getValue()));
    }

    private Answer<String> askForFile(String path) {
        return Answer.of(() -> source.read(path));
    }

    private Answer<Assets> askForFolder(String folder) {
        return Answer.of(() -> source.assets(folder));
    }
}
