package dev.sluice.internal.redis;

/** Why a command got no result. Its message is for the operator's log. */
final class RedisFailure extends Exception {
    private static final long serialVersionUID = 1L;

    enum Kind {
        /** The connection ended, and the command may or may not have run. */
        CUT_OFF,
        /** It did not run, since Redis has lost the script or the data. */
        FORGOTTEN,
        /** Redis is there, and the next command may well succeed. */
        REFUSED,
        /** Redis is silent, or in no state to serve. */
        UNUSABLE
    }

    private final Kind kind;

    RedisFailure(Kind kind, String message) {
        super(message, null, false, false);
        this.kind = kind;
    }

    /** From an error reply, whose first word is its code. */
    static RedisFailure ofReply(String error) {
        String code = error.split(" ", 2)[0];
        String rest = error.substring(code.length()).strip();
        return switch (code) {
            case "CONNECTION_CLOSED" -> new RedisFailure(Kind.CUT_OFF, "the connection was closed");
            case "NOSCRIPT", "NOTOPEN" -> new RedisFailure(Kind.FORGOTTEN, rest);
            case "OOM" -> new RedisFailure(Kind.REFUSED, "it is out of memory");
            case "MISCONF" -> new RedisFailure(Kind.REFUSED, "it cannot write to its disk");
            case "ERR", "WRONGTYPE" -> new RedisFailure(Kind.REFUSED, rest);
            case "NOAUTH" -> new RedisFailure(Kind.UNUSABLE, "it asks for a password");
            case "WRONGPASS" -> new RedisFailure(Kind.UNUSABLE, "it refused the user name or password");
            case "READONLY" -> new RedisFailure(Kind.UNUSABLE, "it is a replica; give the primary's address");
            case "MOVED", "ASK" ->
                new RedisFailure(
                        Kind.UNUSABLE, "it is in a cluster that has Sluice's keys on another node (slot " + rest + ")");
            case "NEWFORMAT" -> new RedisFailure(Kind.UNUSABLE, rest);
            default -> new RedisFailure(Kind.UNUSABLE, error);
        };
    }

    Kind kind() {
        return kind;
    }
}
