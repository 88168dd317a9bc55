package dev.sluice.internal.standard.pubnub;

import dev.sluice.api.Exports;
import dev.sluice.api.ModuleException;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The members for what Sluice lacks. They exist so that a call says so, where it would say "is not a function". */
final class UnsupportedCalls {
    private static final List<String> FILES =
            List.of("listFiles", "publishFile", "sendFile", "downloadFile", "deleteFile");
    private static final List<String> ACTIONS = List.of("addMessageAction", "removeMessageAction", "getMessageActions");
    private static final List<String> PUSH = List.of("addChannels", "removeChannels", "listChannels", "deleteDevice");
    private static final List<String> OBJECTS = List.of(
            "getAllUUIDMetadata",
            "getUUIDMetadata",
            "setUUIDMetadata",
            "removeUUIDMetadata",
            "getAllChannelMetadata",
            "getChannelMetadata",
            "setChannelMetadata",
            "removeChannelMetadata",
            "getChannelMembers",
            "setChannelMembers",
            "removeChannelMembers",
            "getMemberships",
            "setMemberships",
            "removeMemberships");

    private UnsupportedCalls() {}

    static void addTo(Exports exports) {
        exports.function("getFileUrl", _ -> {
            throw lacking("file sharing");
        });
        add(exports, "", FILES, "file sharing");
        add(exports, "", ACTIONS, "message actions");
        add(exports, "push.", PUSH, "mobile push");
        add(exports, "objects.", OBJECTS, "App Context");
    }

    private static void add(Exports exports, String prefix, List<String> names, String feature) {
        for (String name : names) {
            exports.asyncFunction(prefix + name, _ -> CompletableFuture.failedFuture(lacking(feature)));
        }
    }

    private static ModuleException lacking(String feature) {
        return new ModuleException("not supported: Sluice has no " + feature);
    }
}
