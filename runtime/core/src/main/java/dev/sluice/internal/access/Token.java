package dev.sluice.internal.access;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.sluice.api.ModuleException;
import dev.sluice.api.port.Grants.Terms;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.MatchResult;

/** A token whose signature is good, with its patterns compiled. */
final class Token {
    private static final int MAX_PATTERNS = 100;
    private static final int MAX_PATTERN_LENGTH = 1000;
    private static final long MAX_REPEATS = 1000;
    private static final java.util.regex.Pattern IGNORING_CASE = java.util.regex.Pattern.compile("\\(\\?[a-zA-Z]*i");
    private static final java.util.regex.Pattern REPEAT =
            java.util.regex.Pattern.compile("\\{(?:\\d+,(?=\\d))?(\\d{1,9})");

    private final String id;
    private final long expiresAt;
    private final Terms terms;
    private final Map<String, Pattern> compiled = new HashMap<>();

    /** Throws {@link ModuleException} if a pattern cannot be used. */
    Token(String id, long issuedAtSeconds, Terms terms) {
        this.id = id;
        this.expiresAt = (issuedAtSeconds + terms.ttlMinutes() * 60) * 1000;
        this.terms = terms;
        for (Need.Kind kind : Need.Kind.values()) {
            if (kind.in(terms.patterns()).size() > MAX_PATTERNS) {
                throw new ModuleException("a token may have up to " + MAX_PATTERNS + " patterns of each kind");
            }
            kind.in(terms.patterns()).keySet().forEach(text -> compiled.put(text, compile(text)));
        }
    }

    String id() {
        return id;
    }

    long expiresAt() {
        return expiresAt;
    }

    Terms terms() {
        return terms;
    }

    boolean allows(Need need) {
        Map<String, Integer> names = need.kind().in(terms.names());
        Map<String, Integer> patterns = need.kind().in(terms.patterns());
        return need.grantedBy().stream().anyMatch(name -> need.permission().isIn(names.getOrDefault(name, 0)))
                || compiled.entrySet().stream()
                        .anyMatch(pattern -> need.permission().isIn(patterns.getOrDefault(pattern.getKey(), 0))
                                && pattern.getValue().matches(need.name()));
    }

    /** RE2 matches in linear time, but compiling can hang on case-blind ranges and explode on nested repeats. */
    private static Pattern compile(String text) {
        if (text.length() > MAX_PATTERN_LENGTH) {
            throw new ModuleException("a pattern may have up to " + MAX_PATTERN_LENGTH + " characters");
        } else if (IGNORING_CASE.matcher(text).find()) {
            throw new ModuleException("the pattern '" + text + "' may not ignore case; write [aA] and the like");
        } else if (repeats(text) > MAX_REPEATS) {
            throw new ModuleException("the pattern '" + text + "' repeats more than " + MAX_REPEATS + " times");
        }
        try {
            return Pattern.compile(text);
        } catch (PatternSyntaxException e) {
            throw new ModuleException("the pattern '" + text + "' is not valid: " + e.getDescription());
        }
    }

    /** At least the most copies that the counts make of any one part. Only a count of a group can multiply others. */
    private static double repeats(String text) {
        double ofGroups = 1;
        double ofCharacters = 1;
        for (MatchResult repeat : REPEAT.matcher(text).results().toList()) {
            int count = Math.max(1, Integer.parseInt(repeat.group(1)));
            if (repeat.start() > 0 && ")}*+?".indexOf(text.charAt(repeat.start() - 1)) >= 0) {
                ofGroups *= count;
            } else {
                ofCharacters = Math.max(ofCharacters, count);
            }
        }
        return ofGroups * ofCharacters;
    }
}
