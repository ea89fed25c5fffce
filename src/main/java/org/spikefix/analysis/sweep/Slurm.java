package org.spikefix.analysis.sweep;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import org.spikefix.io.AtomicFile;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Text;

/** Submits a sweep as a job array, whose task i of n makes every n-th run, and waits for it. */
public final class Slurm {
    private static final int MOST_TASKS = 200;

    private Slurm() {}

    /**
     * @param command starts this same sweep; the script adds which task it is
     * @param pending the numbers of the runs to make
     * @return what {@code sbatch} said
     */
    public static String submit(List<String> command, List<Integer> pending, Path folder) {
        int count = Math.min(MOST_TASKS, Collections.max(pending) + 1);
        Path home = folder.toAbsolutePath().resolve("slurm");
        AtomicFile.write(
                home.resolve("job.sh"),
                """
            #!/bin/sh
            #SBATCH --job-name=spikefix
            #SBATCH --array=%s
            #SBATCH --cpus-per-task=1

            cd %s || exit 2
            exec %s --task "$SLURM_ARRAY_TASK_ID" --tasks %s
            """
                        .formatted(
                                pending.stream()
                                        .map(run -> run % count)
                                        .distinct()
                                        .sorted()
                                        .map(String::valueOf)
                                        .collect(Collectors.joining(",")),
                                Text.shellWord(Path.of("").toAbsolutePath().toString()),
                                command.stream().map(Text::shellWord).collect(Collectors.joining(" ")),
                                count));
        // Slurm reads a % as a pattern, even in the folder that a relative name is resolved against.
        String log = home.toString().replace("%", "%%") + "/task-%a.log";
        try {
            Process sbatch = new ProcessBuilder("sbatch", "--wait", "--output=" + log, "job.sh")
                    .directory(home.toFile())
                    .redirectErrorStream(true)
                    .start();
            String said = new String(sbatch.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
            sbatch.waitFor();
            return said.replaceAll("\\s+", " ");
        } catch (IOException e) {
            throw new BadInputException(
                    "--slurm: cannot start sbatch; run this on a node where Slurm is installed, or leave out --slurm");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }
}
