package dev.sluice.internal.standard.pubnub;

import static dev.sluice.internal.standard.pubnub.Shapes.flag;
import static dev.sluice.internal.standard.pubnub.Shapes.object;

import dev.sluice.api.Argument;
import dev.sluice.api.Call;
import dev.sluice.api.Exports;
import dev.sluice.api.Json;
import dev.sluice.api.ModuleException;
import dev.sluice.api.port.Channels;
import dev.sluice.api.port.Channels.Span;
import dev.sluice.api.port.Channels.Stored;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;

/** Reads, counts and deletes stored messages. Timetokens are given out as strings, since a number would round them. */
final class HistoryCalls {
    private static final int MAX_COUNT = 100;
    private static final int MAX_COUNT_OF_SEVERAL_CHANNELS = 25;
    private static final Pattern TIMETOKEN = Pattern.compile("\"?\\d{1,18}\"?");

    private HistoryCalls() {}

    static void addTo(Exports exports) {
        exports.asyncFunction("history", HistoryCalls::history);
        exports.asyncFunction("fetchMessages", HistoryCalls::fetchMessages);
        exports.asyncFunction("messageCounts", HistoryCalls::messageCounts);
        exports.asyncFunction("deleteMessages", HistoryCalls::deleteMessages);
    }

    private static CompletableFuture<?> history(Call call) {
        Argument options = call.argument(0, "options");
        boolean oldest = flag(options.member("reverse"), false);
        boolean withMeta = flag(options.member("includeMeta"), false);
        Span span = span(options.member("channel").asString(), options, oldest);
        return call.ports()
                .channels()
                .history(List.of(span), count(options, MAX_COUNT), oldest)
                .thenApply(List::getFirst)
                .thenApply(page -> object(
                        "messages",
                        page.stream().map(stored -> item(stored, withMeta)).toList(),
                        "startTimeToken",
                        page.isEmpty() ? (Object) 0 : timetokenOf(page.getFirst()),
                        "endTimeToken",
                        page.isEmpty() ? (Object) 0 : timetokenOf(page.getLast())));
    }

    private static Object item(Stored stored, boolean withMeta) {
        return object("timetoken", timetokenOf(stored), "entry", stored.message(), "meta", meta(stored, withMeta));
    }

    private static CompletableFuture<?> fetchMessages(Call call) {
        Argument options = call.argument(0, "options");
        if (flag(options.member("includeMessageActions"), false)) {
            throw new ModuleException("includeMessageActions is not supported: Sluice has no message actions");
        }
        boolean withMeta = flag(options.member("includeMeta"), false);
        boolean withUuid = flag(options.member("includeUUID"), true) && flag(options.member("includeUuid"), true);
        List<Span> spans = Shapes.someNames(options.member("channels")).stream()
                .distinct()
                .map(channel -> span(channel, options, false))
                .toList();
        int count = count(options, spans.size() == 1 ? MAX_COUNT : MAX_COUNT_OF_SEVERAL_CHANNELS);
        return call.ports().channels().history(spans, count, false).thenApply(pages -> {
            Map<String, Object> channels = new LinkedHashMap<>();
            for (int i = 0; i < spans.size(); i++) {
                String channel = spans.get(i).channel();
                List<Object> messages = pages.get(i).stream()
                        .map(stored -> fetched(channel, stored, withMeta, withUuid))
                        .toList();
                if (!messages.isEmpty()) {
                    channels.put(channel, messages);
                }
            }
            return object("channels", channels);
        });
    }

    private static Object fetched(String channel, Stored stored, boolean withMeta, boolean withUuid) {
        var item = object("channel", channel, "timetoken", timetokenOf(stored), "message", stored.message());
        item.put("messageType", null);
        item.putAll(object("uuid", stored.publisher().filter(_ -> withUuid), "meta", meta(stored, withMeta)));
        return item;
    }

    private static CompletableFuture<?> messageCounts(Call call) {
        Argument options = call.argument(0, "options");
        List<String> names = Shapes.someNames(options.member("channels"));
        List<Long> since = since(options, names.size());
        Channels channels = call.ports().channels();
        return Shapes.each(names, name -> {
                    long first = since.get(since.size() == 1 ? 0 : names.indexOf(name));
                    return channels.count(new Span(name, first, Long.MAX_VALUE));
                })
                .thenApply(counts -> object("channels", counts));
    }

    private static List<Long> since(Argument options, int channels) {
        Argument several = options.member("channelTimetokens");
        OptionalLong single = timetoken(options.member("timetoken"));
        if (several.isMissing() && single.isPresent()) {
            return List.of(single.getAsLong());
        }
        List<String> given = Shapes.names(several);
        if ((given.size() != 1 && given.size() != channels) || !given.stream().allMatch(TIMETOKEN.asMatchPredicate())) {
            throw several.invalid("an array of one timetoken, or of one for each channel");
        }
        return given.stream().map(HistoryCalls::digits).toList();
    }

    private static CompletableFuture<?> deleteMessages(Call call) {
        Argument options = call.argument(0, "options");
        return call.ports()
                .channels()
                .delete(span(options.member("channel").asString(), options, false))
                .thenApply(_ -> object("error", false, "operation", "PNDeleteMessagesOperation", "status", 200));
    }

    private static Span span(String channel, Argument options, boolean forwards) {
        return Span.between(channel, timetoken(options.member("start")), timetoken(options.member("end")), forwards);
    }

    private static OptionalLong timetoken(Argument given) {
        if (given.isMissing()) {
            return OptionalLong.empty();
        }
        String text = given.asJson().toString();
        if (!TIMETOKEN.matcher(text).matches()) {
            throw given.invalid("a timetoken, such as '17000000000000000'");
        }
        // The SDK leaves out a bound that is the number 0, which is what an empty page gives as its bounds.
        return text.equals("0") ? OptionalLong.empty() : OptionalLong.of(digits(text));
    }

    private static long digits(String timetoken) {
        return Long.parseLong(timetoken.replace("\"", ""));
    }

    private static int count(Argument options, int most) {
        Argument count = options.member("count");
        if (!count.isMissing() && !(count.asNumber() >= 1)) {
            throw count.invalid("a number, 1 or more");
        }
        return count.isMissing() ? most : (int) Math.min(count.asNumber(), most);
    }

    private static String timetokenOf(Stored stored) {
        return Long.toString(stored.timetoken());
    }

    private static Optional<Json> meta(Stored stored, boolean wanted) {
        return wanted ? stored.meta() : Optional.empty();
    }
}
