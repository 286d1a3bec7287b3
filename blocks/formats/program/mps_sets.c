/* The named sets of RHS, RANGES and BOUNDS. Some files name a new set on every line, so all sets
 * apply. Others hold alternatives, so where two give the same number the first holds. */
#include "blocks/formats/program/mps_reader.h"

int mps_find_set(MpsReader *reader, MpsSets *sets, const char *name, int *set) {
    *set = name ? names_find(sets->names, name) + 1 : MPS_NO_SET;
    if (!name || *set > 0)
        return RAVINE_OK;
    *set = sets->names->count + 1;
    if (*set == 2)
        sets->second_line = reader->text.line;
    return text_add_name(&reader->text, sets->names, "set", name);
}

static void warn_of_section(MpsReader *reader, const char *section, const MpsSets *sets) {
    if (sets->names->count > 1)
        text_warn_at(&reader->text, sets->second_line,
                     "%s has the sets %s: all apply, and where two give the same number the first "
                     "holds",
                     section, text_list_names(sets->names, 0).text);
}

void mps_warn_of_sets(MpsReader *reader) {
    warn_of_section(reader, "RHS", &reader->side_sets);
    warn_of_section(reader, "RANGES", &reader->range_sets);
    warn_of_section(reader, "BOUNDS", &reader->bound_sets);
}
