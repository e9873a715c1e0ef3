// The live page's side panel: a species' sliders, buttons and measures.
import {add, find} from "./dom.js";
import {showReadings} from "./readings.js";

/** @typedef {{key: string, name: string, least: number, most: number, choices: string[], lessons: string[]}} Control */
/** @typedef {{name: string, controls: Control[]}} Section */
/** @typedef {(value: string) => void} Setter */

/** @param {string} name */
function inWords(name) {
    return name.replace("_weight", "").replace(/_/g, " ");
}

/**
 * A round number, of which a slider has 20 to 200.
 * @param {Control} control
 */
function stepOf({least, most}) {
    return Number(`5e${Math.floor(Math.log10(most - least || 1)) - 2}`);
}

/**
 * @param {Element} parent
 * @param {Control} control
 * @param {Setter} send
 * @returns {Setter} Shows the value that the run has.
 */
function addSlider(parent, control, send) {
    const label = add(parent, "label", inWords(control.name));
    const slider = Object.assign(add(label, "input"), {
        type: "range", name: control.key, min: String(control.least), max: String(control.most),
        step: String(stepOf(control))});
    const readout = add(label, "output");
    add(parent, "p", control.lessons[0]);
    slider.oninput = () => {
        readout.textContent = slider.value;
    };
    slider.onchange = () => send(slider.value);
    return value => {
        slider.max = String(Math.max(Number(slider.max), Number(value)));
        slider.value = readout.textContent = value;
    };
}

/**
 * @param {Element} parent
 * @param {string[]} names
 * @param {(index: number) => void} choose
 * @returns {(index: number) => void} Marks one as pressed.
 */
function addButtons(parent, names, choose) {
    const buttons = names.map((name, i) => Object.assign(add(parent, "button", name), {onclick: () => choose(i)}));
    return index => buttons.forEach((button, i) => button.setAttribute("aria-pressed", String(i === index)));
}

/**
 * @param {Element} parent
 * @param {Control} control
 * @param {Setter} send
 * @returns {Setter}
 */
function addChoice(parent, {name, choices, lessons}, send) {
    add(parent, "div", inWords(name));
    const press = addButtons(parent, choices.map(inWords), i => send(choices[i]));
    const lesson = add(parent, "p");
    return value => {
        press(choices.indexOf(value));
        lesson.textContent = lessons[choices.indexOf(value)];
    };
}

export class Panel {
    /**
     * @param {Section[]} sections
     * @param {Setter} change Takes KEY=VALUE.
     */
    constructor(sections, change) {
        this.sections = sections;
        this.chosen = 0;
        /** @type {Map<string, {show: Setter, value: string}>} */
        this.controls = new Map();
        const pages = sections.map(() => add(find("controls", HTMLElement), "div"));
        const choose = (/** @type {number} */ index) => {
            this.chosen = index;
            press(index);
            pages.forEach((page, i) => {
                page.hidden = i !== index;
            });
        };
        const press = addButtons(find("species", HTMLElement), sections.map(({name}) => name), choose);
        sections.forEach(({controls}, i) => controls.forEach(control => {
            const show = (control.choices.length ? addChoice : addSlider)(
                pages[i], control, value => change(`${control.key}=${value}`));
            this.controls.set(control.key, {show, value: ""});
        }));
        choose(0);
        find("panel", HTMLElement).hidden = false;
    }

    /**
     * A control is set only when the run's value changes, so that it does not jump while it is dragged.
     * @param {Record<string, string>} values
     * @param {import("./readings.js").Reading[]} readings
     */
    update(values, readings) {
        this.controls.forEach((control, key) => {
            if (control.value !== values[key]) {
                control.show(control.value = values[key]);
            }
        });
        const others = this.sections.filter((_, i) => i !== this.chosen);
        showReadings(readings.filter(({name}) => !others.some(other => name.startsWith(`${other.name}.`))));
    }
}
