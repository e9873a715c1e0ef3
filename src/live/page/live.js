// Shows a run as it goes, and sends it the user's commands.
import {Panel} from "./controls.js";
import {add, find, setText} from "./dom.js";
import {fetchPacket} from "./packet.js";

const POLL_MILLISECONDS = 25;

/**
 * @typedef {object} LiveStatus
 * @property {boolean} paused
 * @property {number} pace
 * @property {Record<string, string>} values
 */

/**
 * @param {string} name
 * @param {string} [value]
 */
function sendCommand(name, value = "") {
    fetch(`${name}?value=${encodeURIComponent(value)}`, {method: "POST", keepalive: true})
        .catch(() => setText("notice", "The run has ended."));
}

/** @param {number} pace */
function showPace(pace) {
    const select = find("pace", HTMLSelectElement);
    if (!Array.from(select.options).some(option => Number(option.value) === pace)) {
        add(select, "option", `${pace} times real time`).value = String(pace);
    }
    select.value = String(pace);
}

/**
 * @param {import("./viewport.js").Viewport} viewport
 * @param {import("./controls.js").Section[]} sections
 */
export async function watch(viewport, sections) {
    const panel = new Panel(sections, assignment => sendCommand("change", assignment));
    const pace = find("pace", HTMLSelectElement);
    /** @type {import("./packet.js").Packet | null} */
    let latest = null;
    let paused = false, lastPace = -1;
    find("pacing", HTMLElement).hidden = find("step", HTMLElement).hidden = false;
    find("play", HTMLElement).onclick = () => sendCommand("pause", paused ? "off" : "on");
    find("step", HTMLElement).onclick = () => sendCommand("step");
    pace.onchange = () => sendCommand("pace", pace.value);
    addEventListener("pagehide", () => paused && sendCommand("pause", "off"));
    (function tick() {
        if (latest) {
            viewport.show(latest, latest, 0);
        }
        requestAnimationFrame(tick);
    })();
    for (;;) {
        const packet = await fetchPacket("frame");
        if (packet) {
            const status = /** @type {LiveStatus & import("./packet.js").Header} */ (packet.header);
            [latest, paused] = [packet, status.paused];
            setText("play", paused ? "Play" : "Pause");
            panel.update(status.values, status.readings ?? []);
            if (status.pace !== lastPace) {
                showPace(lastPace = status.pace);
            }
        }
        await new Promise(resolve => setTimeout(resolve, POLL_MILLISECONDS));
    }
}
