// Reads the scenes that serve/packet.c writes.

/** The 32-bit words in a speck and in a vertex, and where a speck has its name. */
export const SPECK = 9, VERTEX = 4, NAME = 8;

/**
 * @typedef {object} Header
 * @property {number} time
 * @property {number} span
 * @property {number[]} centre
 * @property {number[]} inside
 * @property {number[][]} whales
 * @property {number} total Animals before thinning.
 * @property {number[]} bytes
 * @property {string} [notice]
 */

/**
 * @typedef {object} Packet
 * @property {Header} header
 * @property {Uint32Array[]} arrays Animals and bubbles; then vertices and triangles, solid and sheet.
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
 * The animals as a later scene has them, in the order of an earlier one. Both are sorted by name.
 * One that has been eaten stays where it was.
 * @param {Uint32Array} now
 * @param {Uint32Array} later
 * @returns {Uint32Array}
 */
export function matched(now, later) {
    const result = now.slice();
    for (let at = 0, other = 0; at < now.length; at += SPECK) {
        while (other < later.length && later[other + NAME] < now[at + NAME]) {
            other += SPECK;
        }
        for (let word = 0; word < NAME && later[other + NAME] === now[at + NAME]; word++) {
            result[at + word] = later[other + word];
        }
    }
    return result;
}
