// The keys that every species has, whatever its rules.
#include "agents/core/rule.h"
#include "agents/core/species.h"

static const Control combining_control = {
    .lessons = (const char *const[]){
        "Every rule pulls at once, each as hard as its weight. Smooth, but rules can cancel.",
        "In each step, each rule has its own chance to act at full strength.",
        "In each step one rule alone is drawn, by weight. Cheap, and jerky."}};

CONDITION(needs_file, key_is(at, "start", "file"), "start from a file")
CONDITION(needs_no_file, !key_is(at, "start", "file"), "do not start from a file")
// A density from a file gets its depths from the ball, and a pod starts near the centre.
CONDITION(needs_ball,
          species_starts_as_school(at->section->values) || !needs_whales(at) ||
              (!needs_file(at) && !needs_depth(at)),
          "write start = ball, or gaussian")
CONDITION(needs_variation, key_is_on(at, "size_variation"), "give a size_variation")
CONDITION(needs_draws, !key_is(at, "combining", "weighted_sum") || at->adjustable,
          "write combining = direct_alternate, or monte_carlo")

static const char *needs_no_radius(const KeyScope *at) {
    return !needs_ball(at) && key_is_given(at, "start_radius") ? "remove start_radius"
                                                               : needs_ball(at);
}

static const Key keys[] = {
    {KEY(Species, like, KEY_CHOICE), "", "auto", .choices = preset_names,
     .help = "The preset, in the table below, from which keys that are left to auto take their "
             "values. auto: for rules = swimming, that of the section's own name, or else herring; "
             "for other rules, none."},
    {KEY(Species, count, KEY_INTEGER), "", "1000", FROM(0, 5e11),
     .help = "Animals at the start. Taken from the start file, if that is a table."},
    {KEY(Species, start, KEY_CHOICE), "", "auto", CHOICES("uniform", "ball", "gaussian", "file"),
     .help = "How they are placed. auto: file if start_file is set, otherwise ball."},
    {KEY(Species, start_file, KEY_PATH), "", "none", .needs = needs_file,
     .help = "A CSV file with the columns x, y, z, vx, vy and vz. Its first whole row is id 0. Or "
             "a snapshot of a density, from which `count` animals are drawn. Or the folder of an "
             "import."},
    {KEY(Species, start_frame, KEY_INTEGER), "", "auto", FROM(0, 1e15), .needs = needs_file,
     .help = "The frame of that import, as its tracker numbered them. auto: the first with any "
             "animal."},
    {KEY(Species, start_name, KEY_WORD), "", "auto", .needs = needs_file,
     .help = "The density to read from that snapshot. auto: the species' own name."},
    {KEY(Species, start_centre, KEY_NUMBERS), "m", "auto", ANY_PLACE, .needs = needs_ball,
     .help =
         "Centre of the ball or Gaussian. auto: the ocean's middle, at `depth` if that is set."},
    {KEY(Species, start_radius, KEY_NUMBERS), "m", "auto", ANY_LENGTH, .needs = needs_ball,
     .help = "Radius of the ball or deviation of the Gaussian: one number, or one per axis. auto: "
             "from start_density, flattened where the ocean is too narrow."},
    {KEY(Species, start_density, KEY_REAL), "1/m3", "auto", FROM(1e-12, 1e12),
     .needs = needs_no_radius,
     .help = "Density of the ball, or at the Gaussian's peak, when start_radius is auto. Per m2 in "
             "2D."},
    {KEY(Species, start_heading, KEY_NUMBERS), "", "auto", ANY_PLACE, .or_none = true,
     .needs = needs_no_file,
     .help = "A direction that all start in. none: each takes a random one. auto: 2 1 0 for a ball "
             "or Gaussian that has a preset, otherwise none."},
    {KEY(Species, start_speed, KEY_REAL), "m/s", "auto", FROM(0, 1e6),
     .help = "Speed at the start. auto: cruise_speed."},
    {KEY(Species, size, KEY_REAL), "m", "auto", ANY_LENGTH,
     .help = "Body length. A preset's lengths, speeds and energy follow it. It also sets the berth "
             "that obstacles get, and how near a catch is made."},
    {KEY(Species, energy, KEY_REAL), "J", "auto", FROM(0, 1e30), .needs = needs_whales,
     .help = "What a whale gains from one animal."},
    {KEY(Species, size_variation, KEY_REAL), "", "0", FROM(0, 0.9),
     .help =
         "Each animal's size and three schooling radii are scaled by a factor within this of 1."},
    {KEY(Species, speed_variation, KEY_REAL), "", "0", FROM(0, 0.9),
     .help = "Each animal's speeds are scaled by another factor, within this of 1."},
    {KEY(Species, speed_exponent, KEY_REAL), "", "0", FROM(-3, 3), .needs = needs_variation,
     .help = "Its speeds are also scaled by its size factor to this power."},
    {KEY(Species, turning_exponent, KEY_REAL), "", "0", FROM(-3, 3), .needs = needs_variation,
     .help = "And its acceleration by that factor to this power; -1 makes the large turn slowly."},
    {KEY(Species, cruise_speed, KEY_REAL), "m/s", "auto", FROM(0, 1e6),
     .help = "The speed that a calm animal steers towards. auto: the preset's, but no more than "
             "max_speed."},
    {KEY(Species, max_speed, KEY_REAL), "m/s", "auto", ABOVE(0, 1e6),
     .help = "The limit on speed, and the speed of a burst at full alarm."},
    {KEY(Species, max_acceleration, KEY_REAL), "m/s2", "auto", ABOVE(0, 1e9),
     .help = "The limit on each rule's acceleration, before its weight."},
    {KEY(Species, response_time, KEY_REAL), "s", "auto", FROM(1e-9, 1e9),
     .help = "The time in which an animal means to reach the velocity that a rule asks for."},
    {KEY(Species, blind_zone, KEY_REAL), "rad", "none", FROM(0, 6.2832),
     .help = "Full width of the cone behind an animal in which it sees no others."},
    {KEY(Species, rules, KEY_CHOICE), "", "swimming", .choices = rule_set_names,
     .help = "How it schools. swimming: by graded forces in continuous time. steering: by "
             "Reynolds's three rules, as in the papers. zonal: by the model of Couzin et al. 2002, "
             "whose zones end at the three radii. kinetic: by the random turns of each "
             "[interaction.NAME]. none: not at all, as for a plug-in's rule."},
    {KEY(Species, combining, KEY_CHOICE), "", "weighted_sum",
     CHOICES("weighted_sum", "direct_alternate", "monte_carlo"), .control = &combining_control,
     .help = "In each step: all rules by weight; each rule with its weight as a chance; or one "
             "rule, drawn by weight."},
    {KEY(Species, combining_time, KEY_REAL), "s", "0", FROM(0, 1e9), .needs = needs_draws,
     .help = "How long an animal keeps the rules that it has drawn. 0: for one step, which makes "
             "the step part of the model."},
    {KEY(Species, mass, KEY_REAL), "", "auto", FROM(0, 1e15),
     .help = "Kinetic: that of the whole species, as of a density. auto: that of the density it "
             "starts from, or else 1 for each animal."},
    {KEY(Species, group_distance, KEY_REAL), "m", "auto", ANY_LENGTH,
     .help = "Animals this near are in one group. auto: the largest schooling radius."},
};

static const KeyGroup *keys_of_rule(size_t number) {
    const Rule *rule = rule_at(number, KERNEL_PORTABLE);
    return rule ? &rule->keys : NULL;
}

const SectionType species_section = {
    .name = "species",
    .named = true,
    .help = "A kind of animal. Species ignore each other, unless a [relation.NAME] says otherwise. "
            "Where a key does not explain its auto, that is the value of the preset which `like` "
            "names.",
    SECTION_KEYS(Species, keys),
    .group = keys_of_rule,
    .add_appendix = presets_add_table,
};
