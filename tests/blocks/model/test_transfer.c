/* Blocks packed for another rank, and unpacked. */
#include "blocks/model/split.h"
#include "blocks/model/transfer.h"
#include "core/base/memory.h"
#include "tests/support/planted.h"

#include <criterion/criterion.h>

static Context context;
static Program program;
static Model model = {.context = &context};

static void set_up(void) {
    Partition partition;
    planted_program(3, (Plan){3, 4, 2, 1, 1, .squares = 4}, &program, &partition);
    cr_assert_eq(partition_settle(&context, &program, &partition), RAVINE_OK);
    cr_assert_eq(split_program(&program, &partition, (Share){0, 1}, &model), RAVINE_OK);
    partition_free(&partition);
}

static void tear_down(void) {
    model_clear(&model);
    program_free(&program);
}

TestSuite(transfer, .init = set_up, .fini = tear_down);

/* Gives the first block's shape a slot of each kind, and the block values for them. */
static Block *add_slots(void) {
    Block *block = &model.held[0];
    int last_entry = sparse_count(&block->shape->program.matrix) - 1;
    Slot slots[] = {{SLOT_COST, 3},      {SLOT_LOWER, 4},         {SLOT_UPPER, 4},
                    {SLOT_ROW_LOWER, 1}, {SLOT_ROW_UPPER, 2},     {SLOT_ENTRY, 0},
                    {SLOT_CONSTANT, 0},  {SLOT_ENTRY, last_entry}};
    block->shape->slots = duplicate(slots, COUNT_OF(slots), sizeof(Slot));
    block->shape->slot_count = COUNT_OF(slots);
    block->values =
        duplicate((double[]){9, -1, 8, -7, 6, 0, 5, 4}, COUNT_OF(slots), sizeof(double));
    cr_assert(block->values && block->shape->slots);
    return block;
}

Test(transfer, blocks_arrive_whole) {
    Bytes bytes = {0};
    int count = model.held_count;
    for (int b = 0; b < count; b++)
        block_pack(&model, &model.held[b], &bytes);
    Model other = {.context = &context, .block_count = count};
    Cursor cursor = cursor_open(&bytes);
    for (int b = 0; b < count; b++) {
        cr_assert_eq(block_unpack(&other, &cursor), RAVINE_OK);
        cr_expect_str_eq(other.held[b].name, model.held[b].name);
        cr_expect_eq(other.held[b].shape->kind, model.held[b].shape->kind);
    }
    cr_expect_eq(cursor.left, 0);
    Model whole = other;
    whole.master = model.master;
    whole.border = model.border;
    cr_expect(models_match_program(&whole, 1, &program));
    model_clear(&other);
    bytes_free(&bytes);
}

Test(transfer, a_shared_shape_stays_behind) {
    Bytes bytes = {0};
    add_slots()->shape->shared = true;
    block_pack(&model, &model.held[0], &bytes);
    int shapes = model.shape_count;
    Cursor cursor = cursor_open(&bytes);
    cr_assert_eq(block_unpack(&model, &cursor), RAVINE_OK);
    const Block *copy = &model.held[model.held_count - 1];
    cr_expect_eq(model.shape_count, shapes);
    cr_expect_eq(copy->shape, model.held[0].shape);
    cr_expect_arr_eq(copy->values, model.held[0].values, 8 * sizeof(double));
    bytes_free(&bytes);
}

Test(transfer, a_short_message_adds_no_block) {
    Bytes bytes = {0};
    block_pack(&model, add_slots(), &bytes);
    for (size_t size = 0; size < bytes.size; size += 7) {
        Model other = {.context = &context};
        cr_expect_neq(block_unpack(&other, &(Cursor){bytes.data, size, false}), RAVINE_OK);
        cr_expect_eq(other.held_count, 0);
        model_clear(&other);
    }
    bytes_free(&bytes);
}

Test(transfer, a_fingerprint_does_not_tell_slots_from_a_shape) {
    Block *block = add_slots();
    uint64_t with_slots = block_fingerprint(&model, block, NULL);
    shape_load(block->shape, block->values, &block->shape->program);
    block->shape->slot_count = 0;
    block->shape->revision++;
    cr_expect_eq(block_fingerprint(&model, block, NULL), with_slots);
}

Test(transfer, fingerprints_see_every_kind_of_number) {
    Block *block = add_slots();
    Shape *shape = block->shape;
    double *numbers[] = {
        &block->weight,           &block->values[5],       &shape->program.cost[0],
        &shape->program.upper[5], &shape->border.value[0], &shape->program.matrix.value[1],
        &model.master.constant,   model.master.cost,       model.border.row_upper};
    for (int k = 0; k < COUNT_OF(numbers); k++) {
        uint64_t before = block_fingerprint(&model, block, NULL) + master_fingerprint(&model);
        *numbers[k] += 1e-9;
        shape->revision++;
        cr_expect_neq(block_fingerprint(&model, block, NULL) + master_fingerprint(&model), before,
                      "number %d", k);
    }
}
