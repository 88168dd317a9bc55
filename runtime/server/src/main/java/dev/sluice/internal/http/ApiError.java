package dev.sluice.internal.http;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.schema.Fault;
import io.vertx.core.http.HttpServerResponse;
import java.io.IOException;
import java.util.List;

/** A native error reply. A handler may throw one, or fail its routing context with one. */
public final class ApiError extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int status;
    private final String code;
    private final transient List<Fault> faults;
    private final String reason;

    public ApiError(int status, String code, String message) {
        this(status, code, message, List.of(), "");
    }

    private ApiError(int status, String code, String message, List<Fault> faults, String reason) {
        super(message, null, false, false);
        this.faults = faults;
        this.reason = reason;
        this.status = status;
        this.code = code;
    }

    public static ApiError badRequest(String message) {
        return new ApiError(400, "bad_request", message);
    }

    static ApiError noRoomFor(String what) {
        return new ApiError(503, "unavailable", "the server has no room for " + what + " now; try again shortly");
    }

    /** The same, at a length that does not depend on what was sent. */
    ApiError inBrief() {
        return new ApiError(status, code, "details are left out of a long reply");
    }

    public static ApiError of(Refusal refusal) {
        int status = switch (refusal.reason()) {
            case INVALID_CHANNEL, INVALID_IDEMPOTENCY_KEY -> 400;
            case NOT_FOUND -> 404;
            case TOO_LARGE -> 413;
            case ABORTED, SCHEMA -> 422;
            case FUNCTION_FAILED -> 500;
            case UNAVAILABLE, SUSPENDED, NOT_STORED -> 503;
        };
        return new ApiError(status, refusal.code(), refusal.message(), refusal.faults(), refusal.abortReason());
    }

    public int status() {
        return status;
    }

    void sendTo(HttpServerResponse response) {
        if (status == 503) {
            response.putHeader("retry-after", "1");
        } else if (status == 401) {
            response.putHeader("www-authenticate", "Bearer");
        }
        Replies.json(response.setStatusCode(status), JsonOutput.object(this::writeField));
    }

    /** Writes the member {@code error}. */
    void writeField(JsonGenerator out) throws IOException {
        out.writeObjectFieldStart("error");
        out.writeStringField("code", code);
        out.writeStringField("message", getMessage());
        if (!reason.isEmpty()) {
            out.writeStringField("reason", reason);
        }
        if (!faults.isEmpty()) {
            out.writeArrayFieldStart("faults");
            for (Fault fault : faults) {
                out.writeStartObject();
                out.writeStringField("pointer", fault.pointer());
                out.writeStringField("message", fault.message());
                out.writeEndObject();
            }
            out.writeEndArray();
        }
        out.writeEndObject();
    }
}
