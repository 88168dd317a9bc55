package dev.sluice.internal.http;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import dev.sluice.internal.json.JsonTrees;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** One thing that a WebSocket client asks for. Its members stay as they were written until one is wanted. */
record SocketRequest(Map<String, Json> members) {
    private static final int MAX_ID_BYTES = 256;
    private static final int MAX_CHANNELS = 1000;

    static SocketRequest parse(byte[] frame) {
        try {
            SocketRequest request = new SocketRequest(JsonTrees.members(check(frame))
                    .orElseThrow(() -> ApiError.badRequest("a frame must be a JSON object")));
            if (request.id().bytes().length > MAX_ID_BYTES) {
                throw ApiError.badRequest("id may have up to " + MAX_ID_BYTES + " bytes");
            }
            return request;
        } catch (JsonSyntaxException e) {
            throw new ApiError(400, "invalid_json", "the frame is not JSON: " + e.getMessage());
        }
    }

    /** The frame's own level does not count against its message, which may nest as deep as over HTTP. */
    private static Json check(byte[] frame) {
        try {
            return Json.parse(frame);
        } catch (JsonSyntaxException e) {
            Json message = e.problem().contains("nest deeper")
                    ? JsonTrees.members(Json.trusted(frame)).orElse(Map.of()).get("message")
                    : null;
            if (message == null) {
                throw e;
            }
            // The two are checked apart.
            byte[] rest = frame.clone();
            int at = ByteBufUtil.indexOf(Unpooled.wrappedBuffer(message.bytes()), Unpooled.wrappedBuffer(frame));
            Arrays.fill(rest, at, at + message.bytes().length, (byte) ' ');
            rest[at] = '0';
            var _ = Json.parse(message.bytes());
            var _ = Json.parse(rest);
            return Json.trusted(frame);
        }
    }

    /** Any value that the client chose, which the replies carry. */
    Json id() {
        return members.getOrDefault("id", Json.NULL);
    }

    Optional<Json> json(String name) {
        return Optional.ofNullable(members.get(name));
    }

    /** Empty if the member is absent or null. */
    String text(String name) {
        return json(name)
                .filter(value -> !value.equals(Json.NULL))
                .map(value -> JsonTrees.read(value)
                        .map(JsonNode::textValue)
                        .orElseThrow(() -> ApiError.badRequest(name + " must be a string")))
                .orElse("");
    }

    List<String> channels() {
        return json("channels")
                .flatMap(JsonTrees::read)
                .filter(list -> list.isArray() && !list.isEmpty() && list.size() <= MAX_CHANNELS)
                .filter(list -> list.valueStream().allMatch(JsonNode::isTextual))
                .map(list -> list.valueStream().map(JsonNode::asText).toList())
                .orElseThrow(
                        () -> ApiError.badRequest("channels must be an array of 1 to " + MAX_CHANNELS + " strings"));
    }
}
