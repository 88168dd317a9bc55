package dev.sluice.internal.standard.jwt;

import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.interfaces.ECKey;
import java.security.interfaces.RSAKey;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PSSParameterSpec;
import java.util.Optional;

/** A JWS algorithm such as RS256: its family, HS, RS, PS or ES, and the size of its hash. */
record Algorithm(String family, String bits) {
    static Optional<Algorithm> named(String name) {
        return name.matches("[HRPE]S(256|384|512)")
                ? Optional.of(new Algorithm(name.substring(0, 2), name.substring(2)))
                : Optional.empty();
    }

    boolean isSymmetric() {
        return family.equals("HS");
    }

    boolean suits(Key key) {
        return family.equals("ES")
                ? key instanceof ECKey curved
                        && curved.getParams().getOrder().bitLength()
                                == (bits.equals("512") ? 521 : Integer.parseInt(bits))
                : key instanceof RSAKey && !isSymmetric();
    }

    byte[] sign(PrivateKey key, byte[] data) throws GeneralSecurityException {
        Signature signer = signature();
        signer.initSign(key);
        signer.update(data);
        return signer.sign();
    }

    boolean verify(PublicKey key, byte[] data, byte[] signature) {
        try {
            Signature verifier = signature();
            verifier.initVerify(key);
            verifier.update(data);
            return verifier.verify(signature);
        } catch (GeneralSecurityException malformed) {
            return false;
        }
    }

    private Signature signature() throws GeneralSecurityException {
        if (!family.equals("PS")) {
            return Signature.getInstance("SHA" + bits + (family.equals("RS") ? "withRSA" : "withECDSAinP1363Format"));
        }
        Signature pss = Signature.getInstance("RSASSA-PSS");
        pss.setParameter(new PSSParameterSpec(
                "SHA-" + bits, "MGF1", new MGF1ParameterSpec("SHA-" + bits), Integer.parseInt(bits) / 8, 1));
        return pss;
    }

    @Override
    public String toString() {
        return family + bits;
    }
}
