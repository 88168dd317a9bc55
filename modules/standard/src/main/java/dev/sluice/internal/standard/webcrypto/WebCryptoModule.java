package dev.sluice.internal.standard.webcrypto;

import dev.sluice.api.Call;
import dev.sluice.api.Exports;
import dev.sluice.api.ModuleException;
import dev.sluice.api.SluiceModule;
import dev.sluice.internal.standard.support.Digests;
import dev.sluice.internal.standard.support.KeyDerivation;
import dev.sluice.internal.standard.support.Randomness;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.ProviderException;
import java.util.List;
import java.util.Objects;
import java.util.UUID;

/** The global {@code crypto}. All of it runs on the sandbox's thread, and so within the invocation's budgets. */
public final class WebCryptoModule implements SluiceModule {
    @FunctionalInterface
    private interface Operation {
        Object call(Call call) throws GeneralSecurityException;
    }

    @Override
    public String name() {
        return "web/crypto";
    }

    @Override
    public List<String> globals() {
        return List.of("crypto", "Crypto", "SubtleCrypto", "CryptoKey");
    }

    @Override
    public void define(Exports exports) {
        exports.function("random", Randomness::bytes);
        exports.function("uuid", _ -> UUID.randomUUID().toString());
        exports.function(
                "digest",
                call -> Digests.hash(
                        call.argument(0, "hash").asString(),
                        call.argument(1, "data").asBytes()));
        exports.function("hmac", WebCryptoModule::hmac);
        exports.function(
                "isHmac",
                call -> MessageDigest.isEqual(
                        hmac(call), call.argument(3, "signature").asBytes()));
        KeyDerivation.define(exports);

        define(exports, "aesCbc", "OperationError", Aes::cbc);
        define(exports, "aesCtr", "OperationError", Aes::ctr);
        define(exports, "aesGcm", "OperationError", Aes::gcm);
        define(exports, "aesKw", "OperationError", Aes::keyWrap);

        KeyPairs keys = new KeyPairs();
        define(exports, "generateKeys", "OperationError", keys::generate);
        define(exports, "importKey", "DataError", keys::importKey);
        define(exports, "exportKey", "OperationError", keys::exportKey);

        PublicKeyOperations operations = new PublicKeyOperations(keys);
        define(exports, "sign", "OperationError", operations::sign);
        define(exports, "verify", "OperationError", operations::verify);
        define(exports, "rsaOaep", "OperationError", operations::rsaOaep);
        define(exports, "agree", "OperationError", operations::agree);
        exports.glue("web-crypto.js");
    }

    private static byte[] hmac(Call call) {
        return Digests.newMac(
                        call.argument(0, "hash").asString(),
                        call.argument(1, "key").asBytes())
                .doFinal(call.argument(2, "data").asBytes());
    }

    /** Given a malformed key, the JDK throws several unchecked exceptions too. */
    private static void define(Exports exports, String name, String errorName, Operation operation) {
        exports.function(name, call -> {
            try {
                return operation.call(call);
            } catch (GeneralSecurityException
                    | ProviderException
                    | IllegalArgumentException
                    | IndexOutOfBoundsException
                    | ArithmeticException e) {
                throw new ModuleException(errorName, reason(e));
            }
        });
    }

    private static String reason(Throwable failure) {
        Throwable cause = failure.getCause();
        return cause != null ? reason(cause) : Objects.requireNonNullElse(failure.getMessage(), "it is malformed");
    }
}
