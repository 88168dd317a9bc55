package dev.sluice.internal.cases;

import java.io.StringWriter;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** Results as JUnit XML, with a suite for each file. */
public final class JunitReport {
    private final XMLStreamWriter xml;

    private JunitReport(XMLStreamWriter xml) {
        this.xml = xml;
    }

    public static String of(List<CaseResult> results) {
        StringWriter text = new StringWriter();
        try {
            new JunitReport(XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text)).write(results);
        } catch (XMLStreamException e) {
            throw new IllegalStateException(e);
        }
        return text + "\n";
    }

    private void write(List<CaseResult> results) throws XMLStreamException {
        xml.writeStartDocument("UTF-8", "1.0");
        openGroup("testsuites", "sluice", results);
        Map<String, List<CaseResult>> suites = results.stream()
                .collect(Collectors.groupingBy(CaseResult::file, LinkedHashMap::new, Collectors.toList()));
        for (Map.Entry<String, List<CaseResult>> suite : suites.entrySet()) {
            openGroup("testsuite", suite.getKey(), suite.getValue());
            for (CaseResult result : suite.getValue()) {
                writeCase(result);
            }
            xml.writeEndElement();
        }
        xml.writeEndDocument();
        xml.close();
    }

    private void openGroup(String element, String name, List<CaseResult> results) throws XMLStreamException {
        open(element, name, results.stream().map(CaseResult::time).reduce(Duration.ZERO, Duration::plus));
        attribute("tests", results.size());
        attribute(
                "failures", results.stream().filter(result -> !result.passed()).count());
        attribute("errors", 0);
    }

    private void writeCase(CaseResult result) throws XMLStreamException {
        open("testcase", result.name(), result.time());
        attribute("classname", result.file());
        attribute("file", result.file());
        if (result.line() > 0) {
            attribute("line", result.line());
        }
        if (!result.passed()) {
            xml.writeStartElement("failure");
            attribute(
                    "message", result.problems().getFirst().lines().findFirst().orElse(""));
            xml.writeCharacters(legal(result.place() + "\n" + String.join("\n", result.problems())));
            xml.writeEndElement();
        }
        if (!result.logs().isEmpty()) {
            xml.writeStartElement("system-out");
            xml.writeCharacters(legal(String.join("\n", result.logs())));
            xml.writeEndElement();
        }
        xml.writeEndElement();
    }

    private void open(String element, String name, Duration time) throws XMLStreamException {
        xml.writeCharacters("\n");
        xml.writeStartElement(element);
        attribute("name", name);
        attribute("time", BigDecimal.valueOf(time.toMillis(), 3));
    }

    private void attribute(String name, Object value) throws XMLStreamException {
        xml.writeAttribute(name, legal(value.toString()));
    }

    /** XML has no way at all to write some characters, so those are spelt out. */
    private static String legal(String text) {
        StringBuilder legal = new StringBuilder(text.length());
        text.codePoints().forEach(c -> {
            if (c == '\t' || c == '\n' || (c >= 0x20 && c < 0xD800) || (c >= 0xE000 && c < 0xFFFE) || c > 0xFFFF) {
                legal.appendCodePoint(c);
            } else {
                legal.append("\\u%04x".formatted(c));
            }
        });
        return legal.toString();
    }
}
