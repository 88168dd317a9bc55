package dev.sluice.internal.cases;

import dev.sluice.api.ModuleException;
import dev.sluice.api.port.OutboundHttp;
import dev.sluice.internal.pipeline.SimulatedHosts;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The whole network of one case. It has no socket, so nothing can fall through to the real one. */
final class MockHosts implements SimulatedHosts {
    private final List<HttpMock> mocks;

    // Since they were last added to a record.
    private final List<Asked> asked = new ArrayList<>();
    private final Set<String> unmocked = new LinkedHashSet<>();
    private final Set<String> failures = new LinkedHashSet<>();
    private final Set<String> warnings = new LinkedHashSet<>();

    MockHosts(List<HttpMock> mocks) {
        this.mocks = new ArrayList<>(mocks);
    }

    /** Mocks that match the same call answer in turn, and the last goes on answering. */
    @Override
    public synchronized Answer answer(Asked request) {
        asked.add(request);
        List<HttpMock> matching =
                mocks.stream().filter(mock -> mock.matches(request)).toList();
        if (matching.isEmpty()) {
            String call = request.method() + " " + request.url();
            unmocked.add(call);
            throw new ModuleException("no mock answers " + call);
        } else if (matching.size() > 1) {
            mocks.remove(matching.getFirst());
        }
        return matching.getFirst().answer(request);
    }

    /** A server may have another environment or be given another URL, so a mock of a local service is no mistake. */
    @Override
    public synchronized boolean overrules(Asked request, ModuleException refusal) {
        boolean isMocked = mocks.stream().anyMatch(mock -> mock.matches(request));
        if (isMocked) {
            warnings.add("a mock answered a call that on a server would be " + refusal.getMessage());
        }
        return isMocked;
    }

    @Override
    public synchronized void failed(OutboundHttp.Request request, ModuleException failure) {
        failures.add(request.method() + " " + request.url() + " failed: " + failure.getMessage());
    }

    /** Adds what has happened since the last call. */
    synchronized void addTo(CaseRecord record) {
        record.calls.addAll(asked);
        unmocked.forEach(call -> record.unmocked.add(record.mask.hide(call)));
        failures.forEach(failure -> record.failedCalls.add(record.mask.hide(failure)));
        warnings.forEach(warning -> record.warnings.add(record.mask.hide(warning)));
        warnings.clear();
        asked.clear();
        unmocked.clear();
        failures.clear();
    }
}
