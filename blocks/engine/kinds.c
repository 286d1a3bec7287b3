/* The list of the kinds. */
#include "blocks/engine/engine.h"

#include "blocks/kinds/callback/callback.h"
#include "blocks/kinds/distance.h"
#include "blocks/kinds/linear.h"
#include "blocks/kinds/quadratic.h"
#include "blocks/kinds/value_function.h"

const Kind *kind_of(const Shape *shape, Treatment treatment) {
    switch (shape->kind) {
    case KIND_LINEAR:
        return treatment == TREATMENT_DISTANCE ? linear_by_distance_kind() : linear_kind();
    case KIND_QUADRATIC:
        return treatment == TREATMENT_DISTANCE ? quadratic_by_distance_kind() : quadratic_kind();
    case KIND_CALLBACK:
        return callback_kind();
    case KIND_VALUE_FUNCTION:
        return value_function_kind();
    default:
        return NULL;
    }
}
