package dev.sluice.internal.cases;

import dev.sluice.internal.manifest.YamlValue;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;

/**
 * All the things of one kind that should happen, or with {@code !contains} some of them. Any order will do, because
 * functions that run side by side have none.
 */
final class ExpectedList<T> {
    /** One check of an item. */
    interface Part<T> {
        List<String> problems(String place, T item);
    }

    /** {@code summary} names it when there is no item to compare it with. */
    record Wanted<T>(String summary, List<Part<T>> parts) {
        List<String> problems(String place, T item) {
            return parts.stream()
                    .flatMap(part -> part.problems(place, item).stream())
                    .toList();
        }
    }

    private final String name;
    private final List<Wanted<T>> wanted;
    private final boolean allowsOthers;
    private final Function<T, String> describer;

    ExpectedList(String name, YamlValue list, Function<YamlValue, Wanted<T>> reader, Function<T, String> describer) {
        this.name = name;
        this.describer = describer;
        MatchTag tag = MatchTag.of(list);
        allowsOthers = tag == MatchTag.CONTAINS;
        if (tag != null && !allowsOthers) {
            throw list.error(tag + " does not go on '" + name + "'; to allow others beside these, write !contains");
        } else if (allowsOthers && list.items().isEmpty()) {
            throw list.error("!contains [] checks nothing; for none, write []");
        }
        wanted = list.items().stream().map(MatchTag::atMostPartial).map(reader).toList();
    }

    List<String> check(List<T> actual) {
        Pairing pairing = new Pairing(
                wanted.size(),
                actual.size(),
                (entry, item) ->
                        wanted.get(entry).problems("", actual.get(item)).isEmpty());
        List<T> spare = new ArrayList<>(pairing.spare().mapToObj(actual::get).toList());
        List<String> problems = new ArrayList<>();
        for (int index : pairing.unmet()) {
            String place = name + "[" + index + "]";
            Wanted<T> entry = wanted.get(index);
            // The nearest miss is most likely the one that was meant.
            T nearest = spare.stream()
                    .min(Comparator.comparingInt(
                            item -> entry.problems("", item).size()))
                    .orElse(null);
            if (nearest == null) {
                problems.add(place + ": expected " + entry.summary() + ", got nothing");
            } else {
                problems.addAll(entry.problems(place, nearest));
                spare.remove(nearest);
            }
        }
        if (!allowsOthers) {
            spare.forEach(extra -> problems.add(name + ": did not expect " + describer.apply(extra)));
        }
        return problems;
    }
}
