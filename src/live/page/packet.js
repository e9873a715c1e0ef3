// Reads the scenes that serve/packet.c writes.

/** The 32-bit words in a particle and in a vertex, and where a particle has its id. */
export const PARTICLE_WORDS = 9, VERTEX_WORDS = 4, ID_WORD = 8;

/**
 * @typedef {object} Header
 * @property {number} time
 * @property {number} span
 * @property {number[]} centre
 * @property {number[]} inside
 * @property {number[][]} whales The positions that the camera can follow.
 * @property {number} total Animals before thinning.
 * @property {number[]} bytes
 * @property {string} [notice]
 * @property {import("./readings.js").Reading[]} [readings]
 * @property {number} [measured] In a replay, the time of the readings.
 */

/**
 * @typedef {object} Packet
 * @property {Header} header
 * @property {Uint32Array[]} arrays Animals; spheres; vertices and triangles of the solids; those of the grids.
 */

/**
 * @param {string} address
 * @returns {Promise<Packet | null>} Null if there is nothing new.
 */
export async function fetchPacket(address) {
    const response = await fetch(address);
    const buffer = await response.arrayBuffer();
    if (!response.ok || buffer.byteLength === 0) {
        return null;
    }
    let offset = 4 + new Uint32Array(buffer, 0, 1)[0];
    /** @type {Header} */
    const header = JSON.parse(new TextDecoder().decode(buffer.slice(4, offset)));
    const arrays = header.bytes.map(bytes => {
        offset += bytes;
        return new Uint32Array(buffer, offset - bytes, bytes / 4);
    });
    return {header, arrays};
}

/**
 * The animals as a later scene has them, in the order of an earlier one. Both are sorted by id.
 * One that has been eaten stays where it was.
 * @param {Uint32Array} now
 * @param {Uint32Array} later
 * @returns {Uint32Array}
 */
export function matchById(now, later) {
    const result = now.slice();
    for (let at = 0, other = 0; at < now.length; at += PARTICLE_WORDS) {
        while (other < later.length && later[other + ID_WORD] < now[at + ID_WORD]) {
            other += PARTICLE_WORDS;
        }
        for (let word = 0; word < ID_WORD && later[other + ID_WORD] === now[at + ID_WORD]; word++) {
            result[at + word] = later[other + word];
        }
    }
    return result;
}
