/* Options: defaults, parsing and errors. */
#include "core/base/options.h"

#include <criterion/criterion.h>
#include <locale.h>
#include <math.h>
#include <string.h>

Test(options, every_default_is_within_its_range) {
    Context context = {0};
    Options options;
    options_init(&options, &context);
    for (const OptionRow *row = option_table(); row->name; row++)
        cr_assert_eq(ravine_options_set(&options, row->name, row->preset), RAVINE_OK, "%s",
                     context.message);
    cr_assert(options.gap == 1e-6 && isnan(options.penalty) && options.sweep_limit == -1);
}

Test(options, parsing_keeps_the_other_words) {
    Context context = {0};
    Options options;
    options_init(&options, &context);
    char *argv[] = {"ravine", "--gap=1e-3", "a.mps", "--relax", "--json", "-", "--", "--b", NULL};
    int argc = 8;
    cr_assert_eq(ravine_options_parse(&options, NULL, &argc, argv), RAVINE_OK);
    cr_assert_eq(argc, 3);
    cr_assert_str_eq(argv[1], "a.mps");
    cr_assert_str_eq(argv[2], "--b");
    cr_assert(options.gap == 1e-3 && options.relax);
    cr_assert_str_eq(ravine_options_get(&options, "json"), "-");
    options_free(&options);
}

Test(options, a_bad_value_is_named_and_changes_nothing) {
    Context context = {0};
    Options options;
    options_init(&options, &context);
    const char *bad[][2] = {{"gap", "nan"},     {"gap", "0,1"},         {"gap", "-1"},
                            {"seed", "1.5"},    {"treatment", "su"},    {"relax", "yes"},
                            {"scenarios", "0"}, {"sweep-limit", "1e30"}};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        cr_assert_eq(ravine_options_set(&options, bad[i][0], bad[i][1]), RAVINE_BAD_INPUT);
        cr_assert(strstr(context.message, bad[i][0]) && strstr(context.message, bad[i][1]));
    }
    cr_assert(options.gap == 1e-6 && options.seed == 1);
}

Test(options, numbers_keep_their_point_under_a_decimal_comma) {
    if (!setlocale(LC_NUMERIC, "de_DE.UTF-8") && !setlocale(LC_NUMERIC, "de_DE"))
        cr_skip_test("no German locale is installed");
    Context context = {0};
    Options options;
    options_init(&options, &context);
    cr_assert_eq(ravine_options_set(&options, "gap", "0.25"), RAVINE_OK, "%s", context.message);
    cr_assert(options.gap == 0.25);
    cr_assert_str_eq(ravine_options_get(&options, "gap"), "0.25");
    cr_assert_str_eq(localeconv()->decimal_point, ",");
}
