package dev.sluice.cli.run;

import dev.sluice.api.Json;
import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Scheduling;
import dev.sluice.internal.text.Printable;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/** Prints the results of {@code sluice run}: messages or traces on standard output, the rest on standard error. */
final class RunPrinter {
    private final Terminal terminal;
    private final OutputStream out;
    private final boolean trace;
    private final Progress progress;
    private boolean anyFailed;

    RunPrinter(Terminal terminal, boolean trace) {
        this.terminal = terminal;
        this.out = new BufferedOutputStream(terminal.out(), 64 * 1024);
        this.trace = trace;
        this.progress = new Progress(terminal, System::nanoTime);
    }

    /** Returns the exit status. */
    int printAll(RunQueue queue) throws IOException, InterruptedException {
        try {
            for (List<RunJob> jobs = queue.takeDone(); !jobs.isEmpty(); jobs = queue.takeDone()) {
                for (RunJob job : jobs) {
                    print(job);
                }
                out.flush();
                progress.advance(jobs.size());
            }
        } finally {
            progress.clear();
        }
        return anyFailed ? ExitStatus.FAILURE : ExitStatus.SUCCESS;
    }

    private void print(RunJob job) throws IOException {
        if (!trace) {
            for (String line : job.logs) {
                tell(line);
            }
        }
        if (job.error != null) {
            anyFailed = true;
            tell(job.error);
        }
        if (trace || job.passed) {
            out.write((trace ? traceOf(job) : job.message.onOneLine()).bytes());
            out.write('\n');
        }
    }

    /** Flushes first, so that the two streams stay in order on a terminal. */
    private void tell(String text) throws IOException {
        out.flush();
        progress.clear();
        terminal.err().println(Printable.of(text));
    }

    private static Json traceOf(RunJob job) {
        return JsonOutput.object(out -> {
            out.writeStringField("outcome", job.passed ? "passed" : job.error == null ? "aborted" : "failed");
            out.writeStringField("channel", job.channel);
            JsonOutput.writeJsonField(out, "message", job.message.onOneLine());
            out.writeArrayFieldStart("published");
            for (Publication publication : job.published) {
                publication.writeTo(out, Json::onOneLine);
            }
            out.writeEndArray();
            if (!job.scheduled.isEmpty()) {
                out.writeArrayFieldStart("scheduled");
                for (Scheduling scheduling : job.scheduled) {
                    scheduling.writeTo(out, Json::onOneLine);
                }
                out.writeEndArray();
            }
            out.writeFieldName("logs");
            out.writeArray(job.logs.toArray(String[]::new), 0, job.logs.size());
            out.writeStringField("error", job.error);
        });
    }
}
