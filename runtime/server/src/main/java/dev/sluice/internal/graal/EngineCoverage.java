package dev.sluice.internal.graal;

import com.oracle.truffle.api.CompilerDirectives;
import com.oracle.truffle.api.frame.VirtualFrame;
import com.oracle.truffle.api.instrumentation.ExecutionEventNode;
import com.oracle.truffle.api.instrumentation.Instrumenter;
import com.oracle.truffle.api.instrumentation.SourceSectionFilter;
import com.oracle.truffle.api.instrumentation.StandardTags;
import com.oracle.truffle.api.source.SourceSection;
import com.oracle.truffle.js.runtime.JSRealm;
import dev.sluice.internal.manifest.Code;
import dev.sluice.internal.sandbox.StatementCount;
import dev.sluice.internal.source.Packages;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import org.graalvm.polyglot.Context;

/**
 * Counts the statements that an engine runs. Only an engine that is given one of these is instrumented.
 *
 * <p>The public {@code ExecutionListener} tells only of statements that run. The engine's instrumenter also tells of each
 * that is loaded, and so of those that never do.
 */
public final class EngineCoverage {
    /** Where the engine has it, in the file of that name. {@code length} tells apart those that begin together. */
    private record Statement(String name, int line, int column, int length) {}

    private final Map<Statement, LongAdder> counts = new ConcurrentHashMap<>();

    /** It is closed with the engine. */
    private final Context context;

    EngineCoverage(SharedEngine engine) {
        context = Realm.newContext(engine).build();
        context.initialize("js");
        SourceSectionFilter filter = SourceSectionFilter.newBuilder()
                .tagIs(StandardTags.StatementTag.class)
                .includeInternal(false)
                .sourceIs(source -> source.getName().startsWith("/")
                        && !source.getName().startsWith(Scripts.nameOf(Packages.FOLDER)))
                .build();
        context.enter();
        try {
            Instrumenter instrumenter = JSRealm.get(null).getEnv().lookup(Instrumenter.class);
            instrumenter.attachLoadSourceSectionListener(filter, loaded -> countOf(loaded.getSourceSection()), true);
            instrumenter.attachExecutionEventFactory(
                    filter, event -> new Counter(countOf(event.getInstrumentedSourceSection())));
        } finally {
            context.leave();
        }
    }

    private LongAdder countOf(SourceSection section) {
        return counts.computeIfAbsent(
                new Statement(
                        section.getSource().getName(),
                        section.getStartLine(),
                        section.getStartColumn(),
                        section.getCharLength()),
                _ -> new LongAdder());
    }

    /** Every statement in the project's own files of this code, whether or not they were ever loaded. */
    public List<StatementCount> of(List<Code> functions) {
        List<StatementCount> found = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        for (Code code : functions) {
            Scripts scripts = new Scripts(code, null);
            for (String path : code.files().keySet()) {
                if (seen.add(path)) {
                    load(scripts, path);
                    counts.forEach((statement, count) -> {
                        if (statement.name().equals(Scripts.nameOf(path))) {
                            scripts.writtenAt(path, statement.line(), statement.column())
                                    .ifPresent(place ->
                                            found.add(new StatementCount(place.file(), place.line(), count.sum())));
                        }
                    });
                }
            }
        }
        return found;
    }

    /** Has the engine translate a file, and runs none of it. Reading does that for all but a module. */
    private void load(Scripts scripts, String path) {
        context.enter();
        try {
            if (scripts.get(context, path) instanceof Script.EsModule module) {
                module.source().translate();
            }
        } finally {
            context.leave();
        }
    }

    private static final class Counter extends ExecutionEventNode {
        private final LongAdder count;

        Counter(LongAdder count) {
            this.count = count;
        }

        @Override
        protected void onEnter(VirtualFrame frame) {
            increment();
        }

        @CompilerDirectives.TruffleBoundary
        private void increment() {
            count.increment();
        }
    }
}
