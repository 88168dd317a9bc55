package dev.sluice.internal.http;

import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import java.util.Set;
import java.util.stream.Collectors;

/** Which methods each path takes, going by the routes that a router has been given. */
final class Methods {
    /** Not every GET, since some publish, subscribe or change a group. */
    private static final Set<String> PATHS_WITH_HEAD = Set.of("/healthz", "/readyz");

    private Methods() {}

    /** Vert.x leaves the body out. */
    static void addHead(Router router) {
        for (Route route : router.getRoutes()) {
            if (route.getPath() != null && PATHS_WITH_HEAD.contains(route.getPath())) {
                route.method(HttpMethod.HEAD);
            }
        }
    }

    /** The value of {@code Allow} for a normalised path. */
    static String allowedAt(Router router, String path) {
        return router.getRoutes().stream()
                .filter(route -> route.methods() != null && matches(route, path))
                .flatMap(route -> route.methods().stream())
                .map(HttpMethod::name)
                .distinct()
                .sorted()
                .collect(Collectors.joining(", "));
    }

    private static boolean matches(Route route, String path) {
        String pattern = route.getPath();
        if (pattern == null) {
            return false;
        }
        String[] wanted = pattern.split("/");
        String[] given = path.split("/");
        if (route.isExactPath() ? given.length != wanted.length : given.length < wanted.length) {
            return false;
        }
        for (int i = 0; i < wanted.length; i++) {
            if (!wanted[i].startsWith(":") && !wanted[i].equals(given[i])) {
                return false;
            }
        }
        return true;
    }
}
