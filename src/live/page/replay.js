// Plays a run's snapshots, and interpolates between them.
import {add, find, setText} from "./dom.js";
import {fetchPacket} from "./packet.js";
import {showReadings} from "./readings.js";

const KEPT_FRAMES = 40, READ_AHEAD = 3;

/**
 * @param {import("./viewport.js").Viewport} viewport
 * @param {number} frames
 * @param {string} outcome A sentence on each line.
 */
export function replay(viewport, frames, outcome) {
    const scrub = find("scrub", HTMLInputElement);
    const framesPerSecond = Math.max(2, Math.min(20, frames / 15));
    /** @type {Map<number, import("./packet.js").Packet | null>} */
    const cache = new Map();
    /** @type {import("./packet.js").Packet | null} */
    let listed = null;
    let playing = true, fetching = false, position = 0, lastTick = 0;

    /** @param {boolean} value */
    function play(value) {
        playing = value;
        setText("play", playing ? "Pause" : "Play");
    }

    /** @param {number} frame */
    async function fetchFrame(frame) {
        cache.set(frame, await fetchPacket(`frame?value=${frame}`));
        if (cache.size > KEPT_FRAMES) {
            cache.delete(cache.keys().next().value);
        }
    }

    /**
     * Fetches one frame at a time, so that scrubbing leaves no queue of requests. A failure ends all fetching.
     * @param {number} first
     */
    function fetchFrom(first) {
        const wanted = Array.from({length: READ_AHEAD + 1}, (_, i) => (first + i) % frames).find(i => !cache.has(i));
        if (fetching || wanted === undefined) {
            return;
        }
        fetching = true;
        fetchFrame(wanted).then(() => {
            fetching = false;
        }, () => setText("notice", "baitball view has ended."));
    }

    /** @param {number} milliseconds */
    function tick(milliseconds) {
        const index = Math.floor(position);
        const [now, later] = [index, Math.min(index + 1, frames - 1)].map(i => cache.get(i));
        fetchFrom(index);
        if (now) {
            viewport.show(now, later || now, later ? position - index : 0);
        }
        if (now && now !== listed) {
            listed = now;
            showReadings(now.header.readings ?? []);
            setText("measured", now.header.readings ? `As measured at t = ${now.header.measured?.toPrecision(4)}:` : "");
        }
        if (playing && now && later) {
            position = (position + Math.min(milliseconds - lastTick, 200) / 1000 * framesPerSecond) % frames;
            scrub.value = String(position);
        }
        lastTick = milliseconds;
        requestAnimationFrame(tick);
    }

    outcome.trim().split("\n").forEach(line => add(find("outcome", HTMLElement), "p", line));
    scrub.hidden = find("panel", HTMLElement).hidden = false;
    scrub.max = String(frames - 1);
    scrub.oninput = () => {
        play(false);
        position = scrub.valueAsNumber;
    };
    find("play", HTMLButtonElement).onclick = () => play(!playing);
    requestAnimationFrame(tick);
}
