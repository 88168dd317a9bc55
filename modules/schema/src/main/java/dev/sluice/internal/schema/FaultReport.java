package dev.sluice.internal.schema;

import com.networknt.schema.Error;
import com.networknt.schema.path.NodePath;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Puts the validator's errors into words, within bounds: both pointers and messages can quote the value. */
final class FaultReport {
    static final int MAX_POINTER_LENGTH = 2000;
    static final int MAX_MESSAGE_LENGTH = 500;
    static final int MAX_TOTAL_LENGTH = 16_000;

    private static final int DEEPEST_FIRST = 3;
    private static final int STEPS_PER_MESSAGE = 60;

    private final StepBudget budget;
    private final Set<Fault> faults = new LinkedHashSet<>();
    private int length;

    private FaultReport(StepBudget budget) {
        this.budget = budget;
    }

    static List<Fault> of(List<Error> errors, StepBudget budget) {
        if (errors.isEmpty()) {
            return List.of();
        }
        FaultReport report = new FaultReport(budget);
        if (!report.addAll(errors)) {
            // Under a recursive oneOf every level complains, and only the deepest says what is wrong.
            report = new FaultReport(budget);
            report.addAll(deepest(errors, budget));
            report.addAll(errors);
        }
        return List.copyOf(report.faults);
    }

    static String wordsOf(Error error, StepBudget budget) {
        String words = error.getMessage();
        budget.charge(STEPS_PER_MESSAGE + words.length() / 16);
        return words;
    }

    /** False if there was no room for all of them. */
    private boolean addAll(List<Error> errors) {
        for (Error error : errors) {
            Fault fault = new Fault(pointer(error), shorten(wordsOf(error, budget)));
            if (!faults.contains(fault)) {
                length += fault.pointer().length() + fault.message().length();
                if (faults.size() == JsonSchema.MAX_FAULTS || length > MAX_TOTAL_LENGTH) {
                    return false;
                }
                faults.add(fault);
            }
        }
        return true;
    }

    private static List<Error> deepest(List<Error> errors, StepBudget budget) {
        return errors.stream()
                .map(error -> Map.entry(error, tokens(error, budget).size()))
                .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
                .limit(DEEPEST_FIRST)
                .map(Map.Entry::getKey)
                .toList();
    }

    /** One that would be too long points to the nearest value around the place that it can. */
    private String pointer(Error error) {
        StringBuilder pointer = new StringBuilder();
        for (Object token : tokens(error, budget)) {
            String name = token.toString();
            budget.charge(1 + name.length() / 32);
            String escaped = name.replace("~", "~0").replace("/", "~1");
            if (pointer.length() + escaped.length() >= MAX_POINTER_LENGTH) {
                break;
            }
            pointer.append('/').append(escaped);
        }
        return pointer.toString();
    }

    private static Deque<Object> tokens(Error error, StepBudget budget) {
        Deque<Object> tokens = new ArrayDeque<>();
        // A member that is missing, or should be, is pointed at itself and not at its parent.
        if (error.getProperty() != null) {
            tokens.push(error.getProperty());
        }
        for (NodePath at = error.getInstanceLocation(); at.getParent() != null; at = at.getParent()) {
            tokens.push(at.getElement(-1));
        }
        budget.charge(1 + tokens.size() / 4);
        return tokens;
    }

    private static String shorten(String words) {
        if (words.length() <= MAX_MESSAGE_LENGTH) {
            return words;
        }
        int end = MAX_MESSAGE_LENGTH - 1;
        return words.substring(0, Character.isLowSurrogate(words.charAt(end)) ? end - 1 : end) + "…";
    }
}
