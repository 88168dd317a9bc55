package dev.sluice.internal.manifest;

import java.util.List;

/** What is wrong with a project. Each problem names its place and, where it can, the fix. */
public final class ProjectException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final transient List<String> problems;

    public ProjectException(String problem) {
        this(List.of(problem));
    }

    public ProjectException(List<String> problems) {
        super(null, null, false, false);
        this.problems = List.copyOf(problems);
    }

    public List<String> problems() {
        return problems;
    }

    @Override
    public String getMessage() {
        return String.join("\n", problems);
    }
}
