// Shows a run as it goes, and sends it the learner's orders.
import {Panel} from "./controls.js";
import {add, find, say} from "./dom.js";
import {fetchPacket} from "./packet.js";

const POLL_MILLISECONDS = 25;

/**
 * @typedef {object} News
 * @property {boolean} paused
 * @property {number} pace
 * @property {Record<string, string>} values
 * @property {Record<string, number>} measures
 */

/**
 * @param {string} name
 * @param {string} [value]
 */
function order(name, value = "") {
    fetch(`${name}?value=${encodeURIComponent(value)}`, {method: "POST", keepalive: true})
        .catch(() => say("notice", "The run has ended."));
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
 * @param {import("./screen.js").Screen} screen
 * @param {import("./controls.js").Section[]} sections
 */
export async function watch(screen, sections) {
    const panel = new Panel(sections, assignment => order("change", assignment));
    const pace = find("pace", HTMLSelectElement);
    /** @type {import("./packet.js").Packet | null} */
    let latest = null;
    let paused = false, lastPace = -1;
    find("pacing", HTMLElement).hidden = find("step", HTMLElement).hidden = false;
    find("play", HTMLElement).onclick = () => order("pause", paused ? "off" : "on");
    find("step", HTMLElement).onclick = () => order("step");
    pace.onchange = () => order("pace", pace.value);
    addEventListener("pagehide", () => paused && order("pause", "off"));
    (function tick() {
        if (latest) {
            screen.show(latest, latest, 0);
        }
        requestAnimationFrame(tick);
    })();
    for (;;) {
        const packet = await fetchPacket("frame");
        if (packet) {
            const news = /** @type {News & import("./packet.js").Header} */ (packet.header);
            [latest, paused] = [packet, news.paused];
            say("play", paused ? "Play" : "Pause");
            panel.update(news.values, news.measures);
            if (news.pace !== lastPace) {
                showPace(lastPace = news.pace);
            }
        }
        await new Promise(resolve => setTimeout(resolve, POLL_MILLISECONDS));
    }
}
