/* The keys of an Xpansion options file that change the model. */
#ifndef BLOCKS_FORMATS_XPANSION_KEYS_H
#define BLOCKS_FORMATS_XPANSION_KEYS_H

#include "blocks/formats/text/json_text.h"

/* Refuses a key that adds to the model what is in none of its MPS files, and warns of one that
 * nearly spells a key which matters. */
int keys_check(JsonText *json);

/* Each points the next message at the key. A missing key gives `preset`, or false. */
json_t *key_value(JsonText *json, const char *key);
int key_text(JsonText *json, const char *key, const char *preset, const char **text);
int key_flag(JsonText *json, const char *key, bool *flag);

#endif
