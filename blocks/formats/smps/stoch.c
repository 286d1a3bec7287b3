/* The sections of the stoch file. */
#include "blocks/formats/smps/stoch.h"

#include "core/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A sum of probabilities that is this near to 1 changes no optimum beyond the default gap. */
static const double SUM_TOLERANCE = 1e-6;

typedef enum {
    NO_SECTION = -1,
    INDEP,
    BLOCKS,
    SCENARIOS,
    ENDATA,
    STOCH,
    NAME,
    UNSUPPORTED /* and all after it */
} StochSection;

/* The last two are codes of data lines, listed so that none is lost after ENDATA. */
static const char *const SECTIONS[] = {
    "INDEP",  "BLOCKS", "SCENARIOS", "ENDATA", "STOCH",    "NAME", "NODES", "DISTRIB",
    "CHANCE", "ICC",    "SIMPLE",    "ROBUST", "PLINQUAD", "SC",   "BL",    NULL};
enum { FIRST_CODE = COUNT_OF(SECTIONS) - 3 };

static int take_continuous(StochReader *reader, Target target, double first, const char *field) {
    double second;
    TRY(text_coefficient(&reader->text, field, &second));
    if (reader->law == LAW_NORMAL ? second < 0 : second < first)
        return TEXT_FAIL(&reader->text, reader->law == LAW_NORMAL
                                            ? "the variance is negative"
                                            : "the upper end is below the lower one");
    double spread = reader->law == LAW_NORMAL ? sqrt(second) : second - first;
    spread *= stoch_slope(reader, target);
    if (!isfinite(spread))
        return TEXT_FAIL(&reader->text, "a continuous distribution must be finite");
    TRY(stoch_add_factor(reader, reader->law, true));
    int factor = reader->problem->factor_count - 1;
    reader->problem->factors[factor].spread = spread;
    TRY(stoch_begin_outcome(reader, factor, "1", -1));
    return stoch_set(reader, target, first);
}

static int take_independent(StochReader *reader) {
    SmpsProblem *problem = reader->problem;
    const Card *card = &reader->card;
    Target target;
    int next;
    double number;
    TRY(stoch_find_target(reader, &target, &next));
    if (card->count != next + 2 && card->count != next + 3)
        return TEXT_FAIL(&reader->text, "expected a value, perhaps a period, and a probability");
    TRY(text_bound(&reader->text, card->field[next], &number));
    const char *last = card->field[card->count - 1];
    if (reader->law != LAW_DISCRETE)
        return take_continuous(reader, target, number, last);
    const Element *element = stoch_find_element(reader, target);
    int factor = element ? element->factor : -1;
    if (factor < 0 || !problem->factors[factor].single ||
        problem->factors[factor].law != LAW_DISCRETE) {
        factor = problem->factor_count;
        TRY(stoch_add_factor(reader, LAW_DISCRETE, true));
    }
    TRY(stoch_begin_outcome(reader, factor, last, -1));
    TRY(stoch_set(reader, target, number));
    if (problem->factors[factor].element_count == 0)
        problem->factors[factor].outcomes[0].probability = 1; /* it repeats the first stage */
    return RAVINE_OK;
}

static int begin_realisation(StochReader *reader) {
    SmpsProblem *problem = reader->problem;
    const Card *card = &reader->card;
    if (card->count != 3 && card->count != 4)
        return TEXT_FAIL(&reader->text, "expected BL, a block, a period and a probability");
    int block = names_find(&reader->block_names, card->field[1]);
    bool first = block < 0;
    if (first) {
        block = reader->block_names.count;
        TRY(text_add_name(&reader->text, &reader->block_names, "block", card->field[1]));
        TRY(RESERVE(problem->context, reader->block_factors, reader->block_capacity,
                    (ptrdiff_t)block + 1));
        reader->block_factors[block] = problem->factor_count;
        TRY(stoch_add_factor(reader, LAW_DISCRETE, false));
    }
    return stoch_begin_outcome(reader, reader->block_factors[block], card->field[card->count - 1],
                               first ? -1 : 0);
}

/* Adds the name of the card's scenario to `names`, and finds its parent there. */
static int name_scenario(StochReader *reader, Names *names, int *parent) {
    static const char *const ROOTS[] = {"ROOT", "'ROOT'", "\"ROOT\"", NULL};
    const Card *card = &reader->card;
    if (card->count < 4 || card->count > 6)
        return TEXT_FAIL(&reader->text,
                         "expected SC, a scenario, its parent, a probability and a period");
    *parent = names_find(names, card->field[2]);
    if (*parent < 0 && text_choose(card->field[2], ROOTS) < 0)
        return TEXT_FAIL(&reader->text, "unknown parent scenario \"%s\"", card->field[2]);
    return text_add_name(&reader->text, names, "scenario", card->field[1]);
}

static int begin_scenario(StochReader *reader) {
    SmpsProblem *problem = reader->problem;
    const Card *card = &reader->card;
    int parent;
    TRY(name_scenario(reader, &problem->scenario_names, &parent));
    if (!problem->has_scenarios)
        TRY(stoch_add_factor(reader, LAW_DISCRETE, false));
    int period = card->count > 4 ? names_find(&problem->periods, card->field[4]) : -1;
    reader->sets_first_stage = !problem->has_scenarios;
    reader->sets_first_costs = !problem->has_scenarios && (period == 0 || problem->stage_count > 2);
    problem->has_scenarios = true;
    TRY(stoch_begin_outcome(reader, 0, card->field[3], parent));
    Realisation *outcome = &problem->factors[0].outcomes[problem->scenario_names.count - 1];
    outcome->branch = period < 0 ? problem->stage_count - 1 : period > 0 ? period : 1;
    return RAVINE_OK;
}

static bool starts_with_code(const StochReader *reader, const char *code) {
    return text_same(reader->card.field[0], code) && !stoch_is_entry(reader);
}

static int take_data(StochReader *reader, StochSection section) {
    SmpsProblem *problem = reader->problem;
    if (section == NO_SECTION || reader->card.count == 1)
        return TEXT_FAIL(&reader->text, "expected INDEP, BLOCKS or SCENARIOS, not \"%.200s\"",
                         reader->card.field[0]);
    if (problem->factor_count > 0 && problem->has_scenarios != (section == SCENARIOS))
        return TEXT_FAIL(&reader->text, "SCENARIOS cannot be mixed with INDEP or BLOCKS");
    if (section == INDEP)
        return take_independent(reader);
    const char *code = section == BLOCKS ? "BL" : "SC";
    if (starts_with_code(reader, code))
        return section == BLOCKS ? begin_realisation(reader) : begin_scenario(reader);
    if (reader->factor < 0)
        return TEXT_FAIL(&reader->text, "expected a line that starts with %s", code);
    return stoch_take_changes(reader);
}

static int open_section(StochReader *reader, StochSection section) {
    static const char *const LAWS[] = {"DISCRETE", "UNIFORM", "NORMAL", NULL};
    static const char *const MODES[] = {"REPLACE", "ADD", "MULTIPLY", NULL};
    const Card *card = &reader->card;
    TRY(stoch_end_outcome(reader));
    if (section > ENDATA)
        return TEXT_FAIL(&reader->text, "the section %s is %s", SECTIONS[section],
                         section < UNSUPPORTED ? "out of place" : "not supported");
    reader->law = LAW_DISCRETE;
    reader->mode = MODE_REPLACE;
    for (int i = 1; i < card->count && section != ENDATA; i++) {
        int law = text_choose(card->field[i], LAWS), mode = text_choose(card->field[i], MODES);
        if (mode >= 0)
            reader->mode = mode;
        else if (law == LAW_DISCRETE || (law >= 0 && section == INDEP))
            reader->law = law;
        else
            return TEXT_FAIL(&reader->text, "%s %.200s is not supported", SECTIONS[section],
                             card->field[i]);
    }
    return RAVINE_OK;
}

static int next_card(StochReader *reader, CardForm form) {
    return card_next(&reader->text, form, &reader->problem->core.program.column_names,
                     &reader->card);
}

/* A data line has at least three fields, and a number in its third unless it starts with a code. */
static StochSection opened_section(const Card *card) {
    if (card->count > 3 || (card->count == 3 && strchr("+-.0123456789", card->field[2][0])))
        return NO_SECTION;
    int section = text_choose(card->field[0], SECTIONS);
    return section < FIRST_CODE ? section : NO_SECTION;
}

static int read_sections(StochReader *reader) {
    TRY(next_card(reader, CARD_FREE));
    if (reader->card.count == 0)
        return TEXT_FAIL(&reader->text, "the file is empty");
    StochSection title = text_choose(reader->card.field[0], SECTIONS), section = NO_SECTION;
    bool titled = title == STOCH || title == NAME;
    if (titled)
        TRY(next_card(reader, CARD_FREE));
    while (reader->card.count > 0) {
        StochSection opened = opened_section(&reader->card);
        TRY(opened == NO_SECTION ? take_data(reader, section) : open_section(reader, opened));
        if (opened == ENDATA)
            return card_finish(&reader->text, SECTIONS);
        section = opened == NO_SECTION ? section : opened;
        TRY(next_card(reader, section == INDEP ? CARD_CHANCE : CARD_VALUE));
    }
    if (titled)
        return TEXT_FAIL(&reader->text, "no ENDATA: the file was cut short");
    text_warn(&reader->text, "neither STOCH nor ENDATA: the file may have been cut short");
    return stoch_end_outcome(reader);
}

/* Messages about a factor point at its first line. */
static int settle_probabilities(StochReader *reader, RandomFactor *factor) {
    double sum = 0;
    for (int k = 0; k < factor->outcome_count; k++)
        factor->outcomes[k].cumulative = sum += factor->outcomes[k].probability;
    reader->text.line = factor->line;
    if (sum == 0)
        return TEXT_FAIL(&reader->text, "the probabilities of this distribution are all zero");
    for (int k = 0; k < factor->outcome_count && reader->options->normalize; k++)
        factor->outcomes[k].probability /= sum;
    if (fabs(sum - 1) > SUM_TOLERANCE && !reader->options->normalize)
        text_warn(&reader->text, "the probabilities sum to %.9g and %s", sum,
                  reader->problem->sample_size > 0
                      ? "are scaled for the sample"
                      : "are used as written; --normalize scales them to 1");
    return RAVINE_OK;
}

/* Most lines are passed over on their first two letters. */
static bool may_open_scenario(const char *line) {
    while (text_is_blank(*line))
        line++;
    return (line[0] == 'S' || line[0] == 's') && (line[1] == 'C' || line[1] == 'c');
}

static int list_parents(StochReader *reader, Names *names, int **parents) {
    const Names *columns = &reader->problem->core.program.column_names;
    for (int capacity = 0;;) {
        char *line;
        TRY(text_next(&reader->text, &line));
        if (!line)
            return RAVINE_OK;
        if (!may_open_scenario(line))
            continue;
        card_split(&reader->text, line, CARD_VALUE, columns, &reader->card);
        if (!starts_with_code(reader, "SC"))
            continue;
        TRY(RESERVE(reader->text.context, *parents, capacity, (ptrdiff_t)names->count + 1));
        TRY(name_scenario(reader, names, &(*parents)[names->count]));
    }
}

/* A first pass finds the rank's scenarios and their ancestors. It leaves bad input to the second,
 * so that the first fault in the file is the one reported. */
static int choose_kept(StochReader *reader, Share share) {
    Names names = {0};
    int *parents = NULL;
    TRY(text_open(reader->problem->context, reader->problem->stoch_path, &reader->text));
    int code = list_parents(reader, &names, &parents), count = names.count;
    text_close(&reader->text);
    if (code == RAVINE_OK && count > 0 && !(reader->kept = NEW(bool, count)))
        code = FAIL_MEMORY(reader->problem->context);
    for (int s = count - 1; s >= 0 && reader->kept; s--) {
        reader->kept[s] |= share_holds(share, count, s);
        if (reader->kept[s] && parents[s] >= 0)
            reader->kept[parents[s]] = true;
    }
    reader->kept_count = count;
    names_free(&names);
    free(parents);
    return code == RAVINE_BAD_INPUT ? RAVINE_OK : code;
}

static int read_all(StochReader *reader, Share share) {
    SmpsProblem *problem = reader->problem;
    if (share.ranks > 1 && problem->stage_count == 2 && problem->sample_size == 0)
        TRY(choose_kept(reader, share));
    TRY(text_open(problem->context, problem->stoch_path, &reader->text));
    TRY(read_sections(reader));
    if (reader->kept &&
        (!problem->has_scenarios || reader->kept_count != problem->scenario_names.count))
        return TEXT_FAIL(&reader->text, "the file changed while it was read");
    for (int f = 0; f < problem->factor_count; f++)
        TRY(settle_probabilities(reader, &problem->factors[f]));
    return RAVINE_OK;
}

int smps_read_stoch(SmpsProblem *problem, const Options *options, Share share) {
    StochReader reader = {.problem = problem, .options = options, .factor = -1};
    int code = read_all(&reader, share);
    text_close(&reader.text);
    pairs_free(&reader.keys);
    names_free(&reader.block_names);
    free(reader.block_factors);
    free(reader.values);
    free(reader.kept);
    return code;
}
