// A body in snapshots and checkpoints. Calls are collective; rank 0's copy is the one stored.
#include "body/output.h"

FIELD_READER(read_vector, Vec3, Vec3, *it)

void body_write(Body *body, const Team *team, Snapshot *snapshot) {
    const Field fields[] = {
        {"position", "m", FIELD_FLOAT64, 3, read_vector, body->position},
        {"velocity", "m/s", FIELD_FLOAT64, 3, read_vector, body->velocity},
        {"acceleration", "m/s2", FIELD_FLOAT64, 3, read_vector, body->acceleration}};
    const Surface *surface = &body->rest.surface;
    body_pose(body, 0);
    const MeshView mesh = {body->position, surface->nodes.count, surface->triangles.items->at,
                           surface->triangles.count};
    snapshot_add_surface(snapshot,
                         &(Points){"body", fields, COUNT_OF(fields) - !body->acceleration, NULL,
                                   team_is_root(team) ? mesh.node_count : 0},
                         &mesh, body->keys->export);
}

static const Member node_members[] = {{"rest", 0, MEMBER_VECTOR, "m"}};
static const Member triangle_members[] = {{"first", 0, MEMBER_ENUM, "1"},
                                          {"second", sizeof(uint32_t), MEMBER_ENUM, "1"},
                                          {"third", 2 * sizeof(uint32_t), MEMBER_ENUM, "1"}};
static const Member angle_members[] = {MEMBER(Angle, phase, REAL, "1"),
                                       MEMBER(Angle, angle, REAL, "rad")};

void rest_shape_serialise(RestShape *rest, const Checkpoint *checkpoint) {
    SERIALISE_LIST(checkpoint, RECORD_TYPE("body/nodes", Vec3, node_members), rest->surface.nodes);
    SERIALISE_LIST(checkpoint, RECORD_TYPE("body/triangles", Triangle, triangle_members),
                   rest->surface.triangles);
    SERIALISE_LIST(checkpoint, RECORD_TYPE("body/fluke", Angle, angle_members), rest->angles);
}

static void serialise_gait(Gait *gait, size_t marks, const char *group,
                           const Checkpoint *checkpoint) {
    static const Member swings[] = {MEMBER(Swing, low, REAL, "m"), MEMBER(Swing, high, REAL, "m"),
                                    MEMBER(Swing, sine, REAL, "m"),
                                    MEMBER(Swing, cosine, REAL, "m")};
    serialise_records(checkpoint, RECORD_TYPE(group, Swing, swings), gait->swings, marks);
}

// Uses the body's `position` array as scratch space, to store the vectors node by node.
static void serialise_vectors(Body *body, Vectors3 vectors, Member member,
                              const Checkpoint *checkpoint) {
    const size_t count = body->rest.surface.nodes.count;
    for (size_t node = 0; node < count; node++) {
        body->position[node] = vector_at(vectors, node);
    }
    serialise_records(checkpoint, (RecordType){"body/nodes", &member, 1, sizeof(Vec3)},
                      body->position, count);
    for (size_t node = 0; node < count; node++) {
        set_vector(vectors, node, body->position[node]);
    }
}

void body_serialise_stroke(Body *body, const Checkpoint *checkpoint) {
    static const Member members[] = {MEMBER(SpringStroke, speeds, VECTOR, "m/s")};
    if (body->springs) {
        serialise_records(checkpoint, RECORD_TYPE("body", SpringStroke, members), body->springs, 1);
    }
}

void body_serialise(Body *body, const Checkpoint *checkpoint) {
    static const Member members[] = {
        MEMBER(Body, step, INTEGER, "1"), MEMBER(Body, worst.strain, REAL, "1"),
        MEMBER(Body, worst.volume_change, REAL, "1"), MEMBER(Body, worst.flipped, INTEGER, "1"),
        MEMBER(Body, drift, REAL, "1")};
    serialise_records(checkpoint, RECORD_TYPE("body", Body, members), body, 1);
    serialise_gait(&body->gait, landmark_count(body->keys), "body/this_stroke", checkpoint);
    serialise_gait(&body->last_gait, landmark_count(body->keys), "body/last_stroke", checkpoint);
    if (body->springs) {
        const NodeStates *motion = &body->springs->motion;
        serialise_vectors(body, motion->position, (Member){"position", 0, MEMBER_VECTOR, "m"},
                          checkpoint);
        serialise_vectors(body, motion->velocity, (Member){"velocity", 0, MEMBER_VECTOR, "m/s"},
                          checkpoint);
    }
}
