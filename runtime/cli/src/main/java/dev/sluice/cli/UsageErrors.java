package dev.sluice.cli;

import dev.sluice.cli.common.ExitStatus;
import dev.sluice.internal.text.Suggestions;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Says what is wrong with a command line, and what was probably meant. */
final class UsageErrors {
    private UsageErrors() {}

    /** Returns the exit status. */
    static int explain(ParameterException problem) {
        CommandLine command = problem.getCommandLine();
        PrintWriter err = command.getErr();
        Optional<String> slip = unknownWord(problem).or(() -> unknownChoice(problem));
        String text = slip.orElse(String.valueOf(problem.getMessage()));
        // An argument that was not understood is quoted, and may be a URL with a password.
        err.println("sluice: " + text.replaceAll("(\\w://)(?!\\[\\[)\\S*@", "$1***@"));
        if (command.getParent() == null && slip.isEmpty()) {
            command.usage(err);
        } else {
            err.println("Try '" + command.getCommandSpec().qualifiedName() + " --help'.");
        }
        return ExitStatus.WRONG_USAGE;
    }

    /** It comes before any other complaint, since a mistyped option leaves its value to be taken for something else. */
    private static Optional<String> unknownWord(ParameterException problem) {
        CommandLine command = problem.getCommandLine();
        List<String> unmatched = problem instanceof UnmatchedArgumentException known
                ? known.getUnmatched()
                : command.getUnmatchedArguments();
        if (!unmatched.isEmpty()
                && !unmatched.getFirst().startsWith("-")
                && !command.getSubcommands().isEmpty()) {
            String name = unmatched.getFirst();
            return Optional.of("there is no command '" + name + "'; "
                    + Suggestions.hint(name, command.getSubcommands().keySet()));
        }
        return unmatched.stream()
                .filter(word -> word.matches("(?s)[-\u2013\u2014]++\\p{L}.*"))
                .findFirst()
                .map(word -> "there is no option '" + word + "'"
                        + nearestOption(word, command)
                                .map(name -> "; did you mean '" + name + "'?")
                                .orElse(""));
    }

    private static Optional<String> nearestOption(String word, CommandLine command) {
        List<String> names = command.getCommandSpec().options().stream()
                .filter(option -> !option.hidden())
                .map(option -> withoutDashes(option.longestName()))
                .toList();
        String typed = withoutDashes(word.split("=", 2)[0]);
        return names.stream()
                .filter(name -> name.startsWith(typed))
                .min(Comparator.comparingInt(String::length))
                .or(() -> Suggestions.nearest(typed, names))
                .map(name -> "--" + name);
    }

    /** Word processors turn two hyphens into a dash. */
    private static String withoutDashes(String option) {
        return option.replaceFirst("^[-\u2013\u2014]+", "");
    }

    private static Optional<String> unknownChoice(ParameterException problem) {
        ArgSpec argument = problem.getArgSpec();
        if (argument == null || problem.getValue() == null || !argument.type().isEnum()) {
            return Optional.empty();
        }
        List<String> choices = Stream.of(argument.type().getEnumConstants())
                .map(choice -> choice.toString().toLowerCase(Locale.ROOT))
                .toList();
        return Suggestions.nearest(problem.getValue(), choices)
                .map(choice -> problem.getMessage() + "; did you mean '" + choice + "'?");
    }
}
