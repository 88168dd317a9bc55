package dev.sluice.release;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The Java types that users compile against. */
class SignaturesPinTest {
    @ParameterizedTest
    @CsvSource({
        "api.txt, dev.sluice.api dev.sluice.api.port",
        "jsonpath.txt, dev.sluice.jsonpath",
        "server.txt, dev.sluice",
        "testkit.txt, dev.sluice.testkit",
    })
    void signatures(String pin, String packages) throws IOException, ReflectiveOperationException {
        List<String> names = List.of(packages.split(" "));
        List<String> facts = new ArrayList<>();
        for (JavaClass type : new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .withImportOption(location -> !location.contains("-tests.jar"))
                .importPackages(names)) {
            if (names.contains(type.getPackageName()) && isVisible(type.reflect())) {
                describe(type.reflect(), facts);
            }
        }
        Pin.check(pin, facts.stream().sorted().toList());
    }

    private static boolean isVisible(Class<?> type) {
        return type == null || (Modifier.isPublic(type.getModifiers()) && isVisible(type.getEnclosingClass()));
    }

    private static void describe(Class<?> type, List<String> facts) throws ReflectiveOperationException {
        String name = type.getName() + ": ";
        facts.add(name + type.toGenericString());
        Stream.concat(Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
                .map(Type::getTypeName)
                .forEach(parent -> facts.add(name + "is a " + parent));
        for (Constructor<?> constructor : visible(type.getDeclaredConstructors())) {
            facts.add(name + constructor.toGenericString());
        }
        for (Method method : visible(type.getDeclaredMethods())) {
            facts.add(
                    name + method.toGenericString().replace(type.getName() + "." + method.getName(), method.getName()));
        }
        for (Field field : visible(type.getDeclaredFields())) {
            // The compiler copies such a constant into its users' classes.
            boolean isInlined = field.getType().isPrimitive() || field.getType() == String.class;
            facts.add(name + field.toGenericString() + (isInlined ? " = " + field.get(null) : ""));
        }
    }

    private static <M extends Member> List<M> visible(M[] members) {
        return Stream.of(members)
                .filter(member -> !member.isSynthetic())
                .filter(member -> (member.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0)
                .toList();
    }
}
