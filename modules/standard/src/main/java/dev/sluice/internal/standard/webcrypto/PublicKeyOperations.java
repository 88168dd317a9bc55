package dev.sluice.internal.standard.webcrypto;

import dev.sluice.api.Argument;
import dev.sluice.api.Call;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.SignatureException;
import java.security.interfaces.ECKey;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PSSParameterSpec;
import javax.crypto.Cipher;
import javax.crypto.KeyAgreement;
import javax.crypto.spec.OAEPParameterSpec;
import javax.crypto.spec.PSource;

/** What is done with key pairs. Each function takes a key's family and its material first, as {@link KeyPairs} has them. */
final class PublicKeyOperations {
    /** More than any key has room for, and little enough that the JDK's sums do not overflow. */
    private static final int MAX_SALT = 1 << 16;

    private final KeyPairs keys;

    PublicKeyOperations(KeyPairs keys) {
        this.keys = keys;
    }

    byte[] sign(Call call) throws GeneralSecurityException {
        Signature signer = signature(call);
        signer.initSign(keys.privateKey(call, 1));
        signer.update(call.argument(2, "data").asBytes());
        return signer.sign();
    }

    /** A signature of the wrong form, or a key that could not have made it, is simply not right. */
    boolean verify(Call call) throws GeneralSecurityException {
        Signature verifier = signature(call);
        PublicKey key = keys.publicKey(call, 1);
        byte[] signature = call.argument(5, "signature").asBytes();
        // The JDK takes ECDSA's numbers in other widths too, so that one signature would have several spellings.
        if (key instanceof ECKey curved
                && signature.length
                        != 2 * Math.ceilDiv(curved.getParams().getOrder().bitLength(), 8)) {
            return false;
        }
        try {
            verifier.initVerify(key);
            verifier.update(call.argument(2, "data").asBytes());
            return verifier.verify(signature);
        } catch (SignatureException | InvalidKeyException e) {
            return false;
        }
    }

    byte[] rsaOaep(Call call) throws GeneralSecurityException {
        String hash = call.argument(3, "hash").asString();
        Argument label = call.argument(4, "label");
        OAEPParameterSpec padding = new OAEPParameterSpec(
                hash,
                "MGF1",
                new MGF1ParameterSpec(hash),
                label.isMissing() ? PSource.PSpecified.DEFAULT : new PSource.PSpecified(label.asBytes()));
        Cipher cipher = Cipher.getInstance("RSA/ECB/OAEPPadding");
        if (call.argument(5, "encrypt").asBoolean()) {
            cipher.init(Cipher.ENCRYPT_MODE, keys.publicKey(call, 1), padding);
        } else {
            cipher.init(Cipher.DECRYPT_MODE, keys.privateKey(call, 1), padding);
        }
        return cipher.doFinal(call.argument(2, "data").asBytes());
    }

    byte[] agree(Call call) throws GeneralSecurityException {
        return sharedSecret(keys.privateKey(call, 1), keys.publicKey(call, 2));
    }

    static byte[] sharedSecret(PrivateKey own, PublicKey other) throws GeneralSecurityException {
        KeyAgreement agreement = KeyAgreement.getInstance(own instanceof ECKey ? "ECDH" : "X25519");
        agreement.init(own);
        agreement.doPhase(other, true);
        return agreement.generateSecret();
    }

    /** The length of a salt is what tells PSS from PKCS #1. */
    private static Signature signature(Call call) throws GeneralSecurityException {
        String family = call.argument(0, "family").asString();
        if (family.equals("Ed25519")) {
            return Signature.getInstance(family);
        }
        String hash = call.argument(3, "hash").asString();
        Argument salt = call.argument(4, "saltLength");
        if (salt.isMissing()) {
            return Signature.getInstance(
                    hash.replace("-", "") + (family.equals("RSA") ? "withRSA" : "withECDSAinP1363Format"));
        }
        Signature pss = Signature.getInstance("RSASSA-PSS");
        pss.setParameter(new PSSParameterSpec(
                hash, "MGF1", new MGF1ParameterSpec(hash), (int) Math.min(salt.asNumber(), MAX_SALT), 1));
        return pss;
    }
}
