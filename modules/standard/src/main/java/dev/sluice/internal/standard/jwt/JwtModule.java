package dev.sluice.internal.standard.jwt;

import dev.sluice.api.Exports;
import dev.sluice.api.ScriptValue;
import dev.sluice.api.SluiceModule;

/** JSON Web Tokens, as npm's jsonwebtoken makes and checks them. Nimbus would refuse the short secrets that it allows. */
public final class JwtModule implements SluiceModule {
    @Override
    public String name() {
        return "jwt";
    }

    @Override
    public void define(Exports exports) {
        exports.function("sign", Signing::sign);
        exports.function("verify", Verification::verify);
        exports.function("decode", call -> {
            ScriptValue text = call.argument(0, "token").value();
            return Jwt.parse(text.kind() == ScriptValue.Kind.STRING ? text.asString() : "")
                    .map(token -> token.result(call.argument(1, "options")));
        });
        exports.glue("jwt.js");
    }
}
