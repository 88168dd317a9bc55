package dev.sluice.internal.standard.node;

import dev.sluice.api.Argument;
import dev.sluice.api.Call;
import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;
import dev.sluice.internal.standard.support.ByteEncoding;
import dev.sluice.internal.standard.support.Digests;
import dev.sluice.internal.standard.support.KeyDerivation;
import dev.sluice.internal.standard.support.Randomness;
import java.security.MessageDigest;
import java.util.function.Consumer;
import javax.crypto.Mac;

/** The everyday parts of Node's {@code crypto}. node-crypto.js checks the arguments. */
public final class NodeCryptoModule implements SluiceModule {
    @Override
    public String name() {
        return "node:crypto";
    }

    @Override
    public void define(Exports exports) {
        exports.function("digest", NodeCryptoModule::digest);
        exports.function(
                "isEqual",
                call -> MessageDigest.isEqual(
                        call.argument(0, "buf1").asBytes(),
                        call.argument(1, "buf2").asBytes()));
        exports.function("random", Randomness::bytes);
        KeyDerivation.define(exports);
        exports.glue("node-crypto.js");
    }

    /** A hash, or with a key an HMAC, as text if there is an encoding. */
    private static Object digest(Call call) {
        String hash = call.argument(0, "hash").asString();
        Argument key = call.argument(1, "key");
        Argument encoding = call.argument(2, "encoding");
        byte[] result;
        if (key.isMissing()) {
            MessageDigest digest = Digests.newDigest(hash);
            feed(call, digest::update);
            result = digest.digest();
        } else {
            Mac mac = Digests.newMac(hash, key.asBytes());
            feed(call, mac::update);
            result = mac.doFinal();
        }
        return encoding.isMissing()
                ? result
                : ByteEncoding.of(encoding, ByteEncoding.HEX).toText(result);
    }

    /** The message comes in parts, as the remaining arguments. */
    private static void feed(Call call, Consumer<byte[]> sink) {
        for (int i = 3; i < call.argumentCount(); i++) {
            call.checkpoint();
            sink.accept(call.argument(i, "data").asBytes());
        }
    }
}
