package dev.sluice.testkit;

import dev.sluice.Sluice;
import dev.sluice.internal.server.ServerBuilder;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * Starts a {@link Sluice} for tests, and closes it after them. In an instance field it starts one for each test, and in
 * a static field one for the whole class. A test gets it as a parameter, or from {@link #sluice()}.
 *
 * <pre>{@code
 * @RegisterExtension
 * SluiceExtension shop = SluiceExtension.of(Sluice.builder().project(Path.of("shop")));
 *
 * @Test
 * void takesAnOrder(Sluice sluice) {
 *     sluice.publish("orders.eu", Json.parse("{}")).join();
 * }
 *
 * @TestFactory
 * Stream<DynamicNode> yamlTests() {
 *     return shop.projectTests();
 * }
 * }</pre>
 */
public final class SluiceExtension
        implements BeforeAllCallback, BeforeEachCallback, AfterEachCallback, AfterAllCallback, ParameterResolver {
    private final ServerBuilder settings;

    // Guarded by this.
    private @Nullable Sluice sluice;

    /** The classes and tests that are under way. Nested classes and parallel tests make that more than one. */
    private final Set<String> users = new HashSet<>();

    private SluiceExtension(ServerBuilder settings) {
        this.settings = settings;
    }

    /** {@code settings} must come from {@link Sluice#builder()}. They may be added to until a test first needs the Sluice. */
    public static SluiceExtension of(Sluice.Builder settings) {
        if (!(settings instanceof ServerBuilder own)) {
            throw new IllegalArgumentException("the settings must come from Sluice.builder()");
        }
        return new SluiceExtension(own);
    }

    /**
     * The one for the test that is running. It is started when it is first asked for.
     *
     * @throws IllegalStateException if no test that this is registered for is running
     */
    public synchronized Sluice sluice() {
        if (users.isEmpty()) {
            throw new IllegalStateException(
                    "no test is using this extension; put it in a field with @RegisterExtension");
        }
        sluice = sluice != null ? sluice : settings.start();
        return sluice;
    }

    /**
     * The cases of the project's {@code *.test.yaml}, for a {@code @TestFactory} to return. They run as under {@code
     * sluice test}, with the builder's modules: each has empty stores, a fixed clock and no network.
     *
     * @throws SluiceException if the project or a test file has a mistake, or there are no tests
     */
    public Stream<DynamicNode> projectTests() {
        return ProjectTests.of(settings);
    }

    @Override
    public void beforeAll(ExtensionContext context) {
        enter(context);
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        enter(context);
    }

    @Override
    public void afterEach(ExtensionContext context) {
        leave(context);
    }

    @Override
    public void afterAll(ExtensionContext context) {
        leave(context);
    }

    private synchronized void enter(ExtensionContext context) {
        users.add(context.getUniqueId());
    }

    private synchronized void leave(ExtensionContext context) {
        users.remove(context.getUniqueId());
        Sluice started = sluice;
        if (users.isEmpty() && started != null) {
            sluice = null;
            started.close();
        }
    }

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        return parameter.getParameter().getType() == Sluice.class;
    }

    @Override
    public Sluice resolveParameter(ParameterContext parameter, ExtensionContext context) {
        return sluice();
    }
}
