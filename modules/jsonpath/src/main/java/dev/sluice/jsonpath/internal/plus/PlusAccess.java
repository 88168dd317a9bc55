package dev.sluice.jsonpath.internal.plus;

import dev.sluice.jsonpath.Tree.Kind;
import dev.sluice.jsonpath.internal.eval.Chain;
import dev.sluice.jsonpath.internal.eval.Condition;
import dev.sluice.jsonpath.internal.eval.Evaluation;
import dev.sluice.jsonpath.internal.eval.Expression;
import dev.sluice.jsonpath.internal.eval.JsNumbers;
import dev.sluice.jsonpath.internal.eval.Place;
import dev.sluice.jsonpath.internal.eval.Selector;
import dev.sluice.jsonpath.internal.eval.Values;
import dev.sluice.jsonpath.internal.regex.Regex;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The expressions that reach into a value or call something. They see own members and a fixed list of methods, so
 * prototypes, and with them {@code constructor} and {@code __proto__}, do not exist here.
 */
final class PlusAccess {
    private PlusAccess() {}

    static Expression variable(String name) {
        return (run, current, at) -> {
            Function<String, @Nullable Object> variables = run.options.variables();
            Object value = variables == null ? null : variables.apply(name);
            return value == null ? run.filterError(name + " is not defined") : run.read(value);
        };
    }

    static Expression property(Expression owner, String name, boolean optional) {
        PlusSelectors.Property property = new PlusSelectors.Property(name);
        return (run, current, at) -> {
            run.charge(1);
            Object value = owner.evaluate(run, current, at);
            return value instanceof Values.Absent ? throughAbsent(run, optional) : property.of(run, value);
        };
    }

    static Expression computed(Expression owner, Expression name, boolean optional) {
        return (run, current, at) -> {
            run.charge(1);
            Object value = owner.evaluate(run, current, at);
            if (value instanceof Values.Absent) {
                return throughAbsent(run, optional);
            }
            return new PlusSelectors.Property(Coercions.text(run, name.evaluate(run, current, at))).of(run, value);
        };
    }

    /** A filter within a filter: the children that pass, or undefined if none does, so that it is false. */
    static Expression matching(Expression owner, Condition test) {
        Chain chain = Chain.of(List.of(new Selector.Children(test)));
        return (run, current, at) -> {
            if (!(owner.evaluate(run, current, at) instanceof Values.Ref ref) || run.filterFailed) {
                return Values.Absent.NOTHING;
            }
            List<Object> found = run.values(chain, ref.value(), at == null ? null : Place.root(ref.value()));
            found.replaceAll(run::read);
            return found.isEmpty() ? Values.Absent.NOTHING : found;
        };
    }

    /** {@code callable} says that the owner came from a variable, so that its own functions may be called. */
    static Expression method(
            Expression owner, String name, List<Expression> arguments, boolean optional, boolean callable) {
        return (run, current, at) -> {
            Object receiver = owner.evaluate(run, current, at);
            if (receiver instanceof Values.Absent) {
                return throughAbsent(run, optional);
            }
            Arguments values = new Arguments(run, evaluateAll(arguments, run, current, at));
            if (callable
                    && receiver instanceof Values.Ref ref
                    && ref.kind() == Kind.OBJECT
                    && run.read(run.tree.member(ref.value(), name)) instanceof Values.Ref function) {
                return invoke(run, function, values.all());
            }
            Object result = run.filterFailed ? Values.Absent.NOTHING : builtIn(run, receiver, name, values);
            if (result != null) {
                return result;
            }
            return isBuiltIn(name)
                    ? throughAbsent(run, false)
                    : run.filterError("filters have no method " + name + "()");
        };
    }

    static Expression call(Expression function, List<Expression> arguments) {
        return (run, current, at) ->
                invoke(run, function.evaluate(run, current, at), evaluateAll(arguments, run, current, at));
    }

    static List<Object> evaluateAll(
            List<Expression> expressions, Evaluation run, Object current, @Nullable Place<Object> at) {
        run.charge(1 + expressions.size());
        List<Object> values = new ArrayList<>(expressions.size());
        for (Expression expression : expressions) {
            values.add(expression.evaluate(run, current, at));
        }
        return values;
    }

    private static Object invoke(Evaluation run, Object function, List<?> arguments) {
        if (run.filterFailed) {
            return Values.Absent.NOTHING;
        } else if (function instanceof Values.Ref ref && ref.kind() == Kind.FUNCTION) {
            return run.read(run.tree.call(ref.value(), inTree(run, arguments)));
        }
        return run.filterError("a filter calls something that is not a function");
    }

    private static List<Object> inTree(Evaluation run, List<?> values) {
        List<Object> converted = new ArrayList<>();
        for (Object value : values) {
            if (value instanceof Values.Ref ref) {
                converted.add(ref.value());
            } else if (value instanceof List<?> items) {
                converted.add(run.tree.valueOf(inTree(run, items)));
            } else if (value instanceof Regex) {
                converted.add(run.tree.valueOf(value.toString()));
            } else {
                converted.add(run.tree.valueOf(value instanceof Values.Absent ? null : value));
            }
        }
        return converted;
    }

    private static Object throughAbsent(Evaluation run, boolean optional) {
        run.filterFailed |= !optional;
        return Values.Absent.NOTHING;
    }

    /** Null if this kind of value has no such method. */
    private static @Nullable Object builtIn(Evaluation run, Object receiver, String name, Arguments arguments) {
        if (name.equals("hasOwnProperty")) {
            return receiver instanceof Values.Ref ref && ref.kind() == Kind.OBJECT
                    ? run.tree.member(ref.value(), arguments.text(0)) != null
                    : new PlusSelectors.Property(arguments.text(0)).of(run, receiver) != Values.Absent.NOTHING;
        } else if (name.equals("valueOf")) {
            return receiver;
        } else if (name.equals("toString")) {
            return receiver instanceof Number number && arguments.has(0) && number.doubleValue() % 1 == 0
                    ? Long.toString(number.longValue(), arguments.integer(0, 10))
                    : Coercions.text(run, receiver);
        } else if (receiver instanceof String text) {
            StringMethods.Method method = StringMethods.ALL.get(name);
            return method == null ? null : method.apply(run, text, arguments);
        } else if (receiver instanceof Number number) {
            return name.equals("toFixed") ? JsNumbers.fixed(number.doubleValue(), arguments.integer(0, 0)) : null;
        } else if (receiver instanceof Regex regex) {
            return switch (name) {
                case "test" -> regex.occursIn(run, arguments.text(0));
                case "exec" -> PatternMethods.groups(regex.find(run, arguments.text(0), 0));
                default -> null;
            };
        }
        List<?> items = Coercions.items(run, receiver);
        ArrayMethods.Method method = ArrayMethods.ALL.get(name);
        return items == null || method == null ? null : method.apply(run, items, arguments);
    }

    private static boolean isBuiltIn(String name) {
        return StringMethods.ALL.containsKey(name)
                || ArrayMethods.ALL.containsKey(name)
                || List.of("toFixed", "test", "exec").contains(name);
    }
}
