package dev.sluice.internal.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.text.Sha256;
import java.util.List;

/** What legacy grants give an auth key, together with what they give everyone. */
final class GrantedRights implements Rights {
    /** In place of an auth key, for a grant to all. */
    static final String EVERYONE = "";

    private final GrantTable grants;
    private final List<String> holders;

    /** An empty auth key is a caller who gave none. */
    GrantedRights(GrantTable grants, String authKey) {
        this.grants = grants;
        this.holders = authKey.isEmpty() ? List.of(holder(EVERYONE)) : List.of(holder(authKey), holder(EVERYONE));
    }

    /** Grants are filed under a hash, so neither the stored data nor the time of a look-up gives a key away. */
    static String holder(String authKey) {
        return Sha256.hex(authKey.getBytes(UTF_8));
    }

    @Override
    public long until(Need need) {
        long latest = 0;
        for (String name : need.grantedBy()) {
            for (String holder : holders) {
                GrantTable.Line line = grants.grant(holder, need.kind(), name);
                if (line != null && need.permission().isIn(line.bits())) {
                    latest = Math.max(latest, line.until());
                }
            }
        }
        return latest;
    }

    @Override
    public Denied refusal(Need need) {
        return new Denied(
                false,
                holders.size() == 1
                        ? "a token is needed for " + need
                        : "this is neither a token of this server nor an auth key that is granted " + need);
    }
}
