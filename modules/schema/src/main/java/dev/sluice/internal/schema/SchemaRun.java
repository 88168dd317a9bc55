package dev.sluice.internal.schema;

import com.networknt.schema.Error;
import com.networknt.schema.ExecutionConfig;
import com.networknt.schema.ExecutionContext;
import com.networknt.schema.annotation.Annotation;
import com.networknt.schema.annotation.Annotations;
import com.networknt.schema.path.NodePath;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The state of one validation. It charges for the errors and annotations that the validator collects in it. */
final class SchemaRun extends ExecutionContext {
    /**
     * In one list. Whatever owns a list has failed with the first, so dropping the rest changes no verdict. It is more
     * than are reported because a failure deep in a recursive schema leaves a few at each level above it.
     */
    static final int MAX_ERRORS = 1000;

    private static final int STEPS_PER_ERROR = 3;
    private static final int STEPS_PER_ANNOTATION = 20;

    private static final ExecutionConfig SETTINGS = ExecutionConfig.builder()
            .locale(Locale.ENGLISH)
            .formatAssertionsEnabled(true)
            .build();

    final StepBudget budget;
    Surroundings surroundings = Surroundings.NONE;

    /** Errors are put into words only for the report, except under {@code propertyNames}. */
    boolean wordsErrorsAtOnce;

    private @Nullable References references;
    private @Nullable Annotations annotations;

    SchemaRun(StepBudget budget) {
        super(SETTINGS);
        this.budget = budget;
    }

    References references() {
        if (references == null) {
            references = new References(this);
        }
        return references;
    }

    @Override
    public void addError(Error error) {
        budget.charge(STEPS_PER_ERROR);
        if (wordsErrorsAtOnce) {
            FaultReport.wordsOf(error, budget);
        }
        if (getErrors().size() < MAX_ERRORS) {
            super.addError(error);
        }
    }

    void addErrors(Collection<Error> errors) {
        budget.charge(errors.size() / 8);
        getErrors().addAll(errors);
    }

    void dropSurplusErrors() {
        List<Error> errors = getErrors();
        if (errors.size() > MAX_ERRORS) {
            errors.subList(MAX_ERRORS, errors.size()).clear();
        }
    }

    @Override
    public Annotations getAnnotations() {
        if (annotations == null) {
            annotations = new Annotations() {
                @Override
                public void put(Annotation annotation) {
                    int members = annotation.getValue() instanceof Collection<?> names ? names.size() : 0;
                    budget.charge(STEPS_PER_ANNOTATION + members + depth() / 8);
                    super.put(annotation);
                }
            };
        }
        return annotations;
    }

    List<Annotation> annotationsAt(NodePath at) {
        return getAnnotations().asMap().getOrDefault(at, List.of());
    }

    /** The validator compares the whole path of each, to use them and also to void them when a schema fails. */
    void chargeForReadingAnnotations(NodePath at) {
        if (isUnevaluatedPropertiesPresent() || isUnevaluatedItemsPresent()) {
            budget.charge(annotationsAt(at).size() * (1L + depth() / 2));
        }
    }

    /** How many schemas are being applied, one inside another. */
    int depth() {
        return getEvaluationSchema().size();
    }
}
