package dev.sluice.docs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The fenced blocks of a Markdown page, and the files that it links to. */
record Page(List<Block> blocks, List<Path> links) {
    private static final Pattern BLOCK = Pattern.compile("(?ms)^```(\\w*)\n(.*?)^```$");
    private static final Pattern FILE_LINK = Pattern.compile("]\\(([^):#]+)(?:#[^)]*)?\\)");

    /**
     * @param place the page's name and the block's line
     * @param follows whether it comes straight after another block, with no words between
     * @param lastLink the nearest link above it, or else the page itself
     */
    record Block(String place, String language, String text, boolean follows, Path lastLink) {
        /** A line that ends in a backslash goes on in the next. */
        List<String> commands() {
            return text.replace("\\\n", "")
                    .lines()
                    .filter(line -> !line.isBlank())
                    .toList();
        }
    }

    static Page read(Path file) throws IOException {
        String markdown = Files.readString(file);
        List<Block> blocks = new ArrayList<>();
        List<Path> links = new ArrayList<>();
        Matcher block = BLOCK.matcher(markdown);
        int end = 0;
        while (block.find()) {
            String words = markdown.substring(end, block.start());
            links.addAll(linksIn(words, file));
            long line = markdown.substring(0, block.start()).lines().count() + 1;
            blocks.add(new Block(
                    file.getFileName() + ":" + line,
                    block.group(1),
                    block.group(2),
                    words.isBlank(),
                    links.isEmpty() ? file : links.getLast()));
            end = block.end();
        }
        links.addAll(linksIn(markdown.substring(end), file));
        assertThat(blocks).as("the blocks of %s", file).anyMatch(each -> each.language.equals("sh"));
        return new Page(blocks, links);
    }

    private static List<Path> linksIn(String words, Path file) {
        return FILE_LINK
                .matcher(words)
                .results()
                .map(link -> file.resolveSibling(link.group(1)).normalize())
                .toList();
    }
}
