package dev.sluice.internal.redis;

/** Why a command got no result. Its message is for the operator's log. */
final class RedisFailure extends Exception {
    private static final long serialVersionUID = 1L;

    enum Kind {
        /** The connection ended, and the command may or may not have run. */
        CUT_OFF,
        /** It did not run, since Redis has lost the script or the data, or has become another primary. */
        FORGOTTEN,
        /** Redis is there, and the next command may well succeed. */
        REFUSED,
        /** It did not run, since this Redis is not the primary, or not yet. */
        MISDIRECTED,
        /** Redis did not answer, and the command may or may not have run. */
        SILENT,
        /** Trying again is of no use until someone has changed something. */
        UNUSABLE
    }

    private static final String IN_CLUSTER = "its cluster is not serving Sluice's keys there: ";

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
            case "CONNECTION_CLOSED", "UNBLOCKED" -> new RedisFailure(Kind.CUT_OFF, "the connection was closed");
            case "NOSCRIPT", "NOTOPEN" -> new RedisFailure(Kind.FORGOTTEN, rest);
            case "OOM" -> new RedisFailure(Kind.REFUSED, "it is out of memory");
            case "NOREPLICAS" -> new RedisFailure(Kind.REFUSED, "it has fewer replicas than its min-replicas-to-write");
            case "MISCONF" -> new RedisFailure(Kind.REFUSED, "it cannot write to its disk");
            case "ERR", "WRONGTYPE" -> new RedisFailure(Kind.REFUSED, rest);
            case "NOAUTH" -> new RedisFailure(Kind.UNUSABLE, "it asks for a password");
            case "WRONGPASS" -> new RedisFailure(Kind.UNUSABLE, "it refused the user name or password");
            case "READONLY", "MASTERDOWN" ->
                new RedisFailure(Kind.MISDIRECTED, "it is a replica; give the primary's address, or the Sentinels'");
            case "MOVED", "ASK", "TRYAGAIN", "CLUSTERDOWN" -> new RedisFailure(Kind.MISDIRECTED, IN_CLUSTER + error);
            case "LOADING" -> new RedisFailure(Kind.MISDIRECTED, "it is loading its data");
            case "BUSY" -> new RedisFailure(Kind.MISDIRECTED, "it is busy with a script");
            case "NEWFORMAT" -> new RedisFailure(Kind.UNUSABLE, rest);
            default -> new RedisFailure(Kind.UNUSABLE, error);
        };
    }

    Kind kind() {
        return kind;
    }

    boolean isFromCluster() {
        return String.valueOf(getMessage()).startsWith(IN_CLUSTER);
    }
}
