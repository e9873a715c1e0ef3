// The side panel's list of measures, with their units. A name's meaning shows when it is pointed at or tapped.
import {add, find} from "./dom.js";

/** @typedef {{name: string, value: string, meaning: string}} Reading */

/** @type {HTMLElement[]} */
let cells = [];

/**
 * @param {HTMLElement} list
 * @param {Reading} reading
 * @returns {HTMLElement} The cell for its value.
 */
function addRow(list, {name, meaning}) {
    const term = Object.assign(add(list, "dt", name), {title: meaning});
    const cell = add(list, "dd");
    const explanation = Object.assign(add(list, "dd", meaning), {className: "meaning", hidden: true});
    cell.dataset.name = name;
    term.onclick = () => {
        explanation.hidden = !explanation.hidden;
    };
    return cell;
}

/**
 * The rows are kept while their names stay the same, so that a meaning can be read as the values change.
 * @param {Reading[]} readings
 */
export function showReadings(readings) {
    if (cells.length !== readings.length || readings.some(({name}, i) => cells[i].dataset.name !== name)) {
        const list = find("measures", HTMLElement);
        list.replaceChildren();
        cells = readings.map(reading => addRow(list, reading));
    }
    readings.forEach(({value}, i) => {
        cells[i].textContent = value;
    });
}
