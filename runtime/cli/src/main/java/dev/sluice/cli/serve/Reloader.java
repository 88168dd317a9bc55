package dev.sluice.cli.serve;

import dev.sluice.cli.common.Colour;
import dev.sluice.cli.common.Saves;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.deploy.Deployer;
import dev.sluice.internal.deploy.Version;
import dev.sluice.internal.manifest.Bundle;
import dev.sluice.internal.manifest.DevVars;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.manifest.ProjectFolder;
import dev.sluice.internal.manifest.RecordedFiles;
import dev.sluice.internal.secrets.Vault;
import dev.sluice.internal.server.Server;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.text.Printable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Deploys a folder whenever the text of a file that the project was read from changes. */
public final class Reloader {

    private final ProjectFolder folder;
    private final @Nullable String environment;
    private final Terminal terminal;
    private RecordedFiles files;

    /** Apart from the others, so that no error shows one of its lines. */
    private RecordedFiles secretFiles;

    public Reloader(ProjectFolder folder, @Nullable String environment, Terminal terminal) {
        this.environment = environment;
        this.folder = folder;
        this.terminal = terminal;
        this.files = new RecordedFiles(folder);
        this.secretFiles = new RecordedFiles(folder);
    }

    Bundle read() {
        files = new RecordedFiles(folder);
        return Bundle.read(files, environment);
    }

    Map<String, String> readSecrets() {
        secretFiles = new RecordedFiles(folder);
        return DevVars.read(secretFiles, environment);
    }

    /** The same problems, each with its line from the files as they were last read. */
    ProjectException withSource(ProjectException broken) {
        return new ProjectException(broken.problems().stream()
                .map(problem -> SourceExcerpt.explain(problem, files.texts()))
                .toList());
    }

    /** Ends only by being interrupted. */
    void watch(Server server) throws InterruptedException {
        while (true) {
            Saves.await(() -> secretFiles.isStale() || hasProjectChanged());
            if (secretFiles.isStale()) {

                reloadSecrets(server.vault());
            }
            if (hasProjectChanged()) {

                reload(server.deployer());
            }
        }
    }

    private boolean hasProjectChanged() {
        return files.isStale() || folder.havePackagesChanged();
    }

    public void reloadSecrets(Vault vault) {
        try {
            vault.setDevelopmentSecrets(readSecrets());
            terminal.err().println(Colour.GREEN.err(terminal, "Reloaded the secrets of " + DevVars.FILE_NAME));
        } catch (ProjectException e) {
            terminal.err().println(Colour.RED.err(terminal, Printable.of(e.getMessage())));
            terminal.err().println("Not reloaded; the secrets stay as they were");
        }
    }

    public void reload(Deployer deployer) {
        long start = System.nanoTime();
        try {
            int version = deployer.deploy(read(), Version.Source.DEV).version();
            long millis = (System.nanoTime() - start) / 1_000_000;
            terminal.err().println(Colour.GREEN.err(terminal, "Reloaded in " + millis + " ms, as version " + version));
        } catch (ProjectException e) {
            complain(withSource(e).problems(), deployer);
        } catch (StoreException e) {
            complain(List.of(String.valueOf(e.getMessage())), deployer);
        }
    }

    private void complain(List<String> problems, Deployer deployer) {
        problems.forEach(problem -> terminal.err().println(Colour.RED.err(terminal, Printable.of(problem))));
        terminal.err()
                .println("Not reloaded; version " + deployer.status().history().current() + " keeps running");
    }
}
