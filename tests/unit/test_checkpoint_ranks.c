// A later release, whose records have more members, loads what an earlier one saved.
#include <stdlib.h>

#include "store/checkpoint.h"
#include "store/files/files.h"
#include "support/harness.h"

typedef struct {
    double age, fat;
    Vec3 home;
    int64_t calves;
    int mood;
    bool tagged;
} Seal;

static const Member earlier[] = {MEMBER(Seal, age, REAL, "s")};
static const Member later[] = {MEMBER(Seal, age, REAL, "s"),    MEMBER(Seal, fat, REAL, "kg"),
                               MEMBER(Seal, home, VECTOR, "m"), MEMBER(Seal, calves, INTEGER, "1"),
                               MEMBER(Seal, mood, ENUM, "1"),   MEMBER(Seal, tagged, BOOL, "1")};

// Saves two seals, and opens the file for loading.
static Checkpoint saved_as(RecordType type) {
    Seal seals[] = {{10, 7, {{1, 2, 3}}, 5, 1, false}, {20, 8, {{4, 5, 6}}, 6, 2, false}};
    Text name = {0};
    text_add(&name, "%s", scratch_file("", 0));
    team_broadcast_text(world(), &name);
    const char *path = text_string(&name);
    Error error;
    const Checkpoint saving = {world(), .writer = writer_open(world(), path, true, 0, 0)};
    serialise_records(&saving, type, seals, COUNT_OF(seals));
    assert_true(writer_close(saving.writer, NULL, &error));
    Reader *reader = reader_open(world(), path, true, &(ReadFault){0}, &error);
    assert_non_null(reader);
    text_release(&name);
    return (Checkpoint){world(), .reader = reader};
}

TEST(members_that_a_file_lacks_take_their_substitutes) {
    const Checkpoint file = saved_as(RECORD_TYPE("seals", Seal, earlier));
    reader_supply(file.reader, (Substitute){"seals/fat", vec3(2.5, 0, 0)});
    reader_supply(file.reader, (Substitute){"*/home", vec3(-4, -5, -6)});
    reader_supply(file.reader, (Substitute){"seals/calves", vec3(-1, 0, 0)});
    reader_supply(file.reader, (Substitute){"seals/*", vec3(3, 0, 0)});
    Seal seals[2] = {0};
    serialise_records(&file, RECORD_TYPE("seals", Seal, later), seals, 2);
    assert_true(reader_close(file.reader, &(Error){0}));
    for (int i = 0; i < 2; i++) {
        assert_near(seals[i].age, 10 * (i + 1), 0);
        assert_near(seals[i].fat, 2.5, 0);
        for (int axis = 0; axis < AXES; axis++) {
            assert_near(seals[i].home.at[axis], -4 - axis, 0);
        }
        assert_int_equal(seals[i].calves, -1);
        assert_int_equal(seals[i].mood, 3);
        assert_true(seals[i].tagged);
    }
}

TEST(a_saved_value_stands_unless_its_substitute_outranks_it) {
    const Checkpoint file = saved_as(RECORD_TYPE("seals", Seal, later));
    reader_supply(file.reader, (Substitute){"seals/*", vec3(3, 0, 0)});
    reader_supply(file.reader, (Substitute){"seals/age", vec3(4, 0, 0), .outranks = true});
    Seal seals[2] = {0};
    serialise_records(&file, RECORD_TYPE("seals", Seal, later), seals, 2);
    assert_true(reader_close(file.reader, &(Error){0}));
    assert_near(seals[1].age, 4, 0);
    assert_near(seals[1].fat, 8, 0);
    assert_near(seals[1].home.z, 6, 0);
    assert_int_equal(seals[1].calves, 6);
    assert_int_equal(seals[1].mood, 2);
    assert_false(seals[1].tagged);
}

TEST(a_missing_member_is_damage) {
    static const Member required[] = {MEMBER(Seal, age, REAL, "s"), MEMBER(Seal, fat, REAL, "kg")};
    Checkpoint file = saved_as(RECORD_TYPE("seals", Seal, earlier));
    Seal seals[2] = {0};
    serialise_records(&file, RECORD_TYPE("seals", Seal, required), seals, 2);
    assert_false(reader_close(file.reader, &(Error){0}));

    file = saved_as(RECORD_TYPE("seals", Seal, earlier));
    serialise_count(&file, RECORD_TYPE("colony/pups", Seal, required), 0);
    assert_false(reader_close(file.reader, &(Error){0}));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(members_that_a_file_lacks_take_their_substitutes),
        cmocka_unit_test(a_saved_value_stands_unless_its_substitute_outranks_it),
        cmocka_unit_test(a_missing_member_is_damage)};
    return RUN_TESTS(tests);
}
