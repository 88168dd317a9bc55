package dev.sluice.internal.access;

import dev.sluice.api.port.Grants.Permission;

/** On a server with no secret key, the rights of a caller who lacks the publish key: the subscribe key reads. */
final class PublicKeyRights implements Rights {
    private final boolean hasSubscribeKey;

    PublicKeyRights(KeySet keys, String credential) {
        hasSubscribeKey = KeySet.same(credential, keys.subscribe());
    }

    @Override
    public long until(Need need) {
        return hasSubscribeKey && need.permission() == Permission.READ ? FOR_GOOD : 0;
    }

    @Override
    public Denied refusal(Need need) {
        String key = need.permission() == Permission.READ ? "subscribe" : "publish";
        return new Denied(hasSubscribeKey, "this needs the " + key + " key, as Authorization: Bearer KEY");
    }
}
