// Bends a body as a beam, by any amount. Each cross-section moves rigidly, and its centroid keeps
// its distance from the next section's plane, so that by Pappus's theorem no slice changes its
// volume. It moves space and not a mesh, so any mesh will do.
#pragma once

#include "body/spine/jet.h"
#include "body/spine/sections.h"

// A harmonic bend, in complex amplitudes. Angles are positive if they raise the tail.
typedef struct {
    double complex rise[STATIONS]; // the sine of the spine's angle; each must be less than 1
    double complex tilt[STATIONS]; // that of a section's, from upright
    double complex heave;          // of the centre of volume
} SpineWave;

// Works out the tilts from the rises.
void spine_wave_tilt(SpineWave *wave, const CrossSections *sections);

// Where a section's line z = 0 is, and its tilt.
typedef struct {
    Jet x, z, sine, cosine;
} SectionPose;

typedef struct {
    SectionPose at[STATIONS];
} SpinePose;

// The centre of volume keeps its x.
void spine_pose(SpinePose *pose, const CrossSections *sections, const SpineWave *wave,
                Instant instant);

typedef struct {
    Vec3 place, velocity, acceleration;
} PointMotion;

// A place for every node in each.
typedef struct {
    Vec3 *position, *velocity, *acceleration;
} SurfaceMotion;

// From one node to another, along an axis.
static inline Jet node_offset(SurfaceMotion nodes, uint32_t from, uint32_t to, int axis) {
    return (Jet){nodes.position[to].at[axis] - nodes.position[from].at[axis],
                 nodes.velocity[to].at[axis] - nodes.velocity[from].at[axis],
                 nodes.acceleration[to].at[axis] - nodes.acceleration[from].at[axis]};
}

// The motion of the point that is at `rest` in the straight body, and `raised` within its section.
PointMotion spine_carry(const SpinePose *pose, const CrossSections *sections, Vec3 rest,
                        Jet raised);

// Zero-initialise; release with slivers_release.
typedef struct {
    LIST(Triangle) triangles;
    IndexMap known; // by their numbers in the surface
} Slivers;

void slivers_release(Slivers *slivers);

// Adds the triangles that have flipped at these positions, or are about to.
void slivers_find(Slivers *slivers, const Surface *surface, const Vec3 *position);

// Moves their corners, in x and z, as little as it can. Velocities and accelerations stay exact.
void slivers_hold(const Slivers *slivers, const Surface *surface, SurfaceMotion nodes);

// Widens or narrows the whole body by what is needed. No node may yet be moving along y.
void restore_volume(const Surface *surface, double volume, SurfaceMotion motion);
