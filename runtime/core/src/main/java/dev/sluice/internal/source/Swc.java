package dev.sluice.internal.source;

import com.caoccao.javet.swc4j.Swc4j;
import com.caoccao.javet.swc4j.enums.Swc4jMediaType;
import com.caoccao.javet.swc4j.enums.Swc4jModuleKind;
import com.caoccao.javet.swc4j.enums.Swc4jParseMode;
import com.caoccao.javet.swc4j.enums.Swc4jSourceMapOption;
import com.caoccao.javet.swc4j.exceptions.Swc4jCoreException;
import com.caoccao.javet.swc4j.options.Swc4jParseOptions;
import com.caoccao.javet.swc4j.options.Swc4jTranspileOptions;
import com.caoccao.javet.swc4j.outputs.Swc4jTranspileOutput;
import com.caoccao.javet.swc4j.tokens.Swc4jToken;
import com.caoccao.javet.swc4j.tokens.Swc4jTokenType;
import com.caoccao.javet.swc4j.utils.OSUtils;
import java.io.IOException;
import java.util.BitSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The TypeScript compiler, which is a native library. */
final class Swc {
    // It recurses as deeply as the code nests, and overflowing a stack in native code ends the process.
    private static final long MIN_STACK_BYTES = 16 << 20;
    private static final long MAX_STACK_BYTES = 1 << 30;
    private static final long STACK_BYTES_PER_CHARACTER = 8192;

    private static final Pattern SYNTAX_ERROR = Pattern.compile("(.*) at file:///main\\.js:(\\d+):(\\d+)");
    private static final Pattern COMMON_JS_SYNTAX = Pattern.compile("(?m)^(export = |import [\\w$]+ = require\\()");

    private static @Nullable Swc4j library;

    private Swc() {}

    static TypeScript.Compiled compile(String path, String text, boolean legacyDecorators) {
        String source = text.replaceAll("\r\n?", "\n").replaceFirst("^#!", "//");
        long stack = Math.clamp(source.length() * STACK_BYTES_PER_CHARACTER, MIN_STACK_BYTES, MAX_STACK_BYTES);
        try {
            return CompletableFuture.supplyAsync(
                            () -> compileHere(path, source, legacyDecorators),
                            task -> Thread.ofPlatform()
                                    .name("typescript")
                                    .stackSize(stack)
                                    .start(task))
                    .join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof SourceException problem ? problem : e;
        }
    }

    private static TypeScript.Compiled compileHere(String path, String source, boolean legacyDecorators) {
        try {
            Swc4j swc = library();
            Swc4jTranspileOptions options = new Swc4jTranspileOptions()
                    .setMediaType(Swc4jMediaType.TypeScript)
                    .setParseMode(Swc4jParseMode.Program)
                    .setSourceMap(Swc4jSourceMapOption.Separate)
                    .setInlineSources(false)
                    .setKeepComments(false)
                    .setUseTsDecorators(legacyDecorators)
                    .setUseDecoratorsProposal(!legacyDecorators);
            Swc4jTranspileOutput output = swc.transpile(source, options);
            if (COMMON_JS_SYNTAX.matcher(output.getCode()).find()) {
                output = swc.transpile(source, options.setModuleKind(Swc4jModuleKind.Cjs));
            }
            return LineAlignment.align(
                    output.getCode(),
                    literalsIn(swc, output.getCode()),
                    SourceMap.parse(output.getSourceMap(), "").segments(),
                    path);
        } catch (Swc4jCoreException e) {
            throw explain(path, source, String.valueOf(e.getMessage()));
        } catch (IOException | LinkageError e) {
            throw new SourceException(path + ": the TypeScript compiler does not load on this machine (" + e
                    + "). It needs glibc or macOS, and a temporary folder that programs may run from");
        }
    }

    private static BitSet literalsIn(Swc4j swc, String code) throws Swc4jCoreException {
        Swc4jParseOptions options = new Swc4jParseOptions()
                .setMediaType(Swc4jMediaType.JavaScript)
                .setParseMode(Swc4jParseMode.Program)
                .setCaptureTokens(true);
        BitSet literal = new BitSet();
        // A segment never lies inside any other literal, and no other holds a line break.
        if (code.contains("`") || code.contains("\\\n")) {
            // Spans count code points.
            int[] offsets = IntStream.rangeClosed(0, code.length())
                    .filter(at -> at == code.length() || !Character.isLowSurrogate(code.charAt(at)))
                    .toArray();
            for (Swc4jToken token : swc.parse(code, options).getTokens()) {
                int start = offsets[token.getSpan().getStart()];
                int end = offsets[token.getSpan().getEnd()];
                if (token.getType() == Swc4jTokenType.Template) {
                    literal.set(start, end + 1);
                } else if (token.getType() == Swc4jTokenType.Str) {
                    literal.set(start + 1, end);
                }
            }
        }
        return literal;
    }

    private static SourceException explain(String path, String source, String message) {
        Matcher error = SYNTAX_ERROR.matcher(message);
        if (!error.find()) {
            return new SourceException(path + ": " + message.strip());
        }
        // It counts a tab as two columns.
        int line = Integer.parseInt(error.group(2));
        String text = source.lines().skip(line - 1L).findFirst().orElse("");
        int column = 0;
        for (int width = Integer.parseInt(error.group(3)) - 1; width > 0 && column < text.length(); column++) {
            width -= text.charAt(column) == '\t' ? 2 : 1;
        }
        return new SourceException(Excerpt.of(new SourceMap.Place(path, line, column + 1), error.group(1), source));
    }

    /**
     * Left alone, the library unpacks itself under one name that all the machine's users share, and stays there. It
     * reads the temporary folder's name once, so for that moment the name is that of a private one.
     */
    private static synchronized Swc4j library() throws IOException {
        if (library == null) {
            try (ScratchFolder folder = ScratchFolder.create()) {
                String usual =
                        System.setProperty("java.io.tmpdir", folder.path().toString());
                try {
                    var _ = OSUtils.TEMP_DIRECTORY;
                } finally {
                    System.setProperty("java.io.tmpdir", usual);
                }
                library = new Swc4j();
            }
        }
        return library;
    }
}
