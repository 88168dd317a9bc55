package dev.sluice.internal.graal;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Rewrites the alternations of a regular expression as trees: {@code cat|dog|cow} becomes {@code c(?:at|ow)|dog}. The
 * result has the same matches and groups, in the same order of preference, because two alternatives change places only
 * if no text can begin with both.
 */
final class WordLists {
    /** Of groups, and of the branches that are added. The engine's parser recurses on both. */
    private static final int MAX_DEPTH = 16;

    private static final String SYNTAX = "\\^$.*+?()[]{}|";
    private static final String WORD_BOUNDARY = "\\b";

    /** These fold to another character in the engine, and not in Java. */
    private static final String FOLDED_ONLY_BY_THE_ENGINE = "\u1FD3\u1FE3\uFB05";

    private final String pattern;
    private final boolean ignoresCase;
    private int at;
    private int captures;
    private int choicesAtTop;

    /** What is left of an alternative. One that captures keeps its place, since groups are numbered by theirs. */
    private record Choice(String text, int from, boolean captures) {
        Choice after(int length) {
            return new Choice(text, from + length, captures);
        }

        boolean endsWithBoundary() {
            return text.endsWith(WORD_BOUNDARY) && !text.endsWith("\\" + WORD_BOUNDARY);
        }

        Choice withoutBoundary() {
            return new Choice(text.substring(0, text.length() - WORD_BOUNDARY.length()), from, captures);
        }

        String rest() {
            return text.substring(from);
        }
    }

    /** {@code isOneSequence} is false if there is a {@code |} outside all groups. */
    record Rewritten(String pattern, boolean isOneSequence) {}

    private WordLists(String pattern, boolean ignoresCase) {
        this.pattern = pattern;
        this.ignoresCase = ignoresCase;
    }

    /** The pattern must be valid, and not for the {@code v} flag, under which classes nest. */
    static Rewritten rewrite(String pattern, boolean ignoresCase) {
        WordLists lists = new WordLists(pattern, ignoresCase);
        String rewritten = lists.alternation(0);
        return new Rewritten(rewritten, lists.choicesAtTop == 1);
    }

    private String alternation(int depth) {
        List<Choice> choices = new ArrayList<>();
        do {
            int capturesBefore = captures;
            String text = sequence(depth);
            choices.add(new Choice(text, 0, captures > capturesBefore));
        } while (take("|"));
        choicesAtTop = choices.size();
        if (choices.size() == 1 || !choices.stream().allMatch(Choice::endsWithBoundary)) {
            return String.join("|", branches(choices, 0));
        }
        // The engine is slow to compile a boundary, so one stands for them all.
        return "(?:"
                + String.join(
                        "|",
                        branches(choices.stream().map(Choice::withoutBoundary).toList(), 0)) + ")" + WORD_BOUNDARY;
    }

    private String sequence(int depth) {
        StringBuilder text = new StringBuilder();
        while (at < pattern.length() && !sees("|") && !sees(")")) {
            int start = at;
            // A lookbehind reads backwards, and modifiers change what is equal, so those are copied as they are.
            if (depth < MAX_DEPTH && takeStartOfPlainGroup()) {
                text.append(pattern, start, at).append(alternation(depth + 1)).append(pattern.charAt(at++));
            } else {
                skipAtom();
                text.append(pattern, start, at);
            }
        }
        return text.toString();
    }

    private boolean takeStartOfPlainGroup() {
        if (take("(?:") || take("(?=") || take("(?!")) {
            return true;
        } else if (!seesCapture()) {
            return false;
        }
        captures++;
        at = sees("(?<") ? pattern.indexOf('>', at) + 1 : at + 1;
        return true;
    }

    private boolean seesCapture() {
        return sees("(?") ? sees("(?<") && !sees("(?<=") && !sees("(?<!") : sees("(");
    }

    private void skipAtom() {
        int open = 0;
        boolean inClass = false;
        do {
            captures += !inClass && seesCapture() ? 1 : 0;
            switch (pattern.charAt(at++)) {
                case '\\' -> at++;
                case '[' -> inClass = true;
                case ']' -> inClass = false;
                case '(' -> open += inClass ? 0 : 1;
                case ')' -> open -= inClass ? 0 : 1;
                default -> {}
            }
        } while (inClass || open > 0);
    }

    private List<String> branches(List<Choice> choices, int depth) {
        List<String> branches = new ArrayList<>();
        Map<Character, List<Choice>> byLetter = new LinkedHashMap<>();
        List<Choice> others = new ArrayList<>();
        for (Choice choice : choices) {
            String head = head(choice);
            if (head.isEmpty() || head.equals(WORD_BOUNDARY)) {
                // This one could match wherever the others do, so none may pass it.
                byLetter.values().forEach(others::addAll);
                byLetter.clear();
                others.add(choice);
            } else {
                char letter = head.charAt(head.length() - 1);
                byLetter.computeIfAbsent(
                                ignoresCase ? Character.toLowerCase(Character.toUpperCase(letter)) : letter,
                                _ -> new ArrayList<>())
                        .add(choice);
            }
        }
        byLetter.values().forEach(others::addAll);
        for (int start = 0, end; start < others.size(); start = end) {
            String head = head(others.get(start));
            end = start + 1;
            while (depth < MAX_DEPTH && end < others.size() && isSame(head, head(others.get(end)))) {
                end++;
            }
            branches.add(end == start + 1 ? others.get(start).rest() : joined(others.subList(start, end), depth));
        }
        return branches;
    }

    private String joined(List<Choice> alike, int depth) {
        String head = head(alike.getFirst());
        List<String> tails = branches(
                alike.stream().map(choice -> choice.after(head.length())).toList(), depth + 1);
        return head + (tails.size() == 1 ? tails.getFirst() : "(?:" + String.join("|", tails) + ")");
    }

    private boolean isSame(String head, String other) {
        return !head.isEmpty()
                && (head.equals(other)
                        || (ignoresCase
                                && head.charAt(0) < 128
                                && head.equalsIgnoreCase(other)
                                && other.charAt(0) < 128));
    }

    /** The literal character or word boundary that a choice starts with, as it is written. Otherwise nothing. */
    private static String head(Choice choice) {
        String text = choice.text();
        int from = choice.from();
        if (choice.captures() || from == text.length()) {
            return "";
        }
        char first = text.charAt(from);
        int end = from + (first == '\\' ? 2 : 1);
        boolean isPlain = first == '\\'
                ? (SYNTAX + "b/-").indexOf(text.charAt(from + 1)) >= 0
                : SYNTAX.indexOf(first) < 0
                        && !Character.isSurrogate(first)
                        && FOLDED_ONLY_BY_THE_ENGINE.indexOf(first) < 0;
        boolean isRepeated = end < text.length() && "*+?{".indexOf(text.charAt(end)) >= 0;
        return isPlain && !isRepeated ? text.substring(from, end) : "";
    }

    private boolean sees(String text) {
        return pattern.startsWith(text, at);
    }

    private boolean take(String text) {
        boolean found = sees(text);
        at += found ? text.length() : 0;
        return found;
    }
}
