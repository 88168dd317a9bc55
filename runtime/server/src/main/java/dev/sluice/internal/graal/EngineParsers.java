package dev.sluice.internal.graal;

import com.oracle.js.parser.ir.Expression;
import com.oracle.js.parser.ir.Module.ModuleRequest;
import com.oracle.truffle.api.frame.MaterializedFrame;
import com.oracle.truffle.api.nodes.Node;
import com.oracle.truffle.api.source.Source;
import com.oracle.truffle.js.nodes.JavaScriptNode;
import com.oracle.truffle.js.nodes.ScriptNode;
import com.oracle.truffle.js.runtime.Evaluator;
import com.oracle.truffle.js.runtime.JSContext;
import com.oracle.truffle.js.runtime.JSParserOptions;
import com.oracle.truffle.js.runtime.JSRealm;
import com.oracle.truffle.js.runtime.builtins.JSPromiseObject;
import com.oracle.truffle.js.runtime.objects.AbstractModuleRecord;
import com.oracle.truffle.js.runtime.objects.CyclicModuleRecord;
import com.oracle.truffle.js.runtime.objects.JSModuleData;
import com.oracle.truffle.js.runtime.objects.ScriptOrModule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The engine's parsers, with ours for dates. {@code Date.parse} and {@code new Date(text)} both come here. */
record EngineParsers(Evaluator engine) implements Evaluator {
    @Override
    public Integer @Nullable [] parseDate(JSRealm realm, String text, boolean lenient) {
        return DateText.parse(text);
    }

    @Override
    public ScriptNode parseEval(JSContext context, Node caller, Source code, ScriptOrModule active) {
        return engine.parseEval(context, caller, code, active);
    }

    @Override
    public ScriptNode parseDirectEval(JSContext context, Node caller, Source source, Object scope) {
        return engine.parseDirectEval(context, caller, source, scope);
    }

    @Override
    public String parseToJSON(JSContext context, String code, String name, boolean withPlaces) {
        return engine.parseToJSON(context, code, name, withPlaces);
    }

    @Override
    public Object getDefaultNodeFactory() {
        return engine.getDefaultNodeFactory();
    }

    @Override
    public JSModuleData parseModule(JSContext context, Source source) {
        return engine.parseModule(context, source);
    }

    @Override
    public JSModuleData envParseModule(JSRealm realm, Source source) {
        return engine.envParseModule(realm, source);
    }

    @Override
    public AbstractModuleRecord parseWasmModuleSource(JSRealm realm, Source source) {
        return engine.parseWasmModuleSource(realm, source);
    }

    @Override
    public AbstractModuleRecord parseJSONModule(JSRealm realm, Source source) {
        return engine.parseJSONModule(realm, source);
    }

    @Override
    public void hostLoadImportedModule(
            JSRealm realm, ScriptOrModule referrer, ModuleRequest request, Object hostDefined, Object payload) {
        engine.hostLoadImportedModule(realm, referrer, request, hostDefined, payload);
    }

    @Override
    public JSPromiseObject loadRequestedModules(JSRealm realm, CyclicModuleRecord module, Object hostDefined) {
        return engine.loadRequestedModules(realm, module, hostDefined);
    }

    @Override
    public void moduleLinking(JSRealm realm, CyclicModuleRecord module) {
        engine.moduleLinking(realm, module);
    }

    @Override
    public JSPromiseObject moduleEvaluation(JSRealm realm, CyclicModuleRecord module) {
        return engine.moduleEvaluation(realm, module);
    }

    @Override
    public ScriptNode evalCompile(JSContext context, String code, String name) {
        return engine.evalCompile(context, code, name);
    }

    @Override
    public ScriptNode parseFunction(
            JSContext context,
            String parameters,
            String body,
            boolean generator,
            boolean async,
            String name,
            ScriptOrModule active) {
        return engine.parseFunction(context, parameters, body, generator, async, name, active);
    }

    @Override
    public ScriptNode parseScript(
            JSContext context, Source source, String prolog, String epilog, boolean strict, List<String> arguments) {
        return engine.parseScript(context, source, prolog, epilog, strict, arguments);
    }

    @Override
    public ScriptNode parseScript(JSContext context, String code) {
        return engine.parseScript(context, code);
    }

    @Override
    public Expression parseExpression(JSContext context, String code) {
        return engine.parseExpression(context, code);
    }

    @Override
    public JavaScriptNode parseInlineScript(
            JSContext context, Source source, MaterializedFrame frame, boolean strict, Node place) {
        return engine.parseInlineScript(context, source, frame, strict, place);
    }

    @Override
    public void checkFunctionSyntax(
            JSContext context,
            JSParserOptions options,
            String parameters,
            String body,
            boolean generator,
            boolean async,
            String name) {
        engine.checkFunctionSyntax(context, options, parameters, body, generator, async, name);
    }
}
