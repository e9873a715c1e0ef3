// The canvas and its captions, for a replay or a live run.
import {Camera} from "./camera.js";
import {add, find, setText} from "./dom.js";
import {PARTICLE_WORDS} from "./packet.js";
import {Renderer} from "./renderer.js";

/** @typedef {import("./packet.js").Packet} Packet */
/** @typedef {{title: string, flat: boolean, boxed: boolean, unit: string, ocean: number[]}} About */

/**
 * @param {number[]} from
 * @param {number[]} to
 * @param {number} share
 */
function mix(from, to, share) {
    return from.map((value, i) => value + share * (to[i] - value));
}

export class Viewport {
    /** @param {About} about */
    constructor(about) {
        this.about = about;
        this.canvas = find("sea", HTMLCanvasElement);
        this.viewpoint = find("viewpoint", HTMLSelectElement);
        this.camera = new Camera(this.canvas, about.flat);
        const gl = this.canvas.getContext("webgl2");
        this.renderer = gl && new Renderer(gl, about.boxed ? about.ocean : null);
        /** @type {Packet[]} */
        this.shown = [];
        this.lastDrawn = "";
    }

    /**
     * @param {Packet} now
     * @param {Packet} later
     */
    load(now, later) {
        const {header} = now;
        const count = now.arrays[0].length / PARTICLE_WORDS;
        const [shown, total] = [count, header.total].map(number => number.toLocaleString("en"));
        this.shown = [now, later];
        this.lastDrawn = "";
        if (this.renderer) {
            this.renderer.load(now, later);
        }
        setText("animal-count", count < header.total ? `thinned: ${shown} of ${total} animals are shown`
            : count > 0 ? `${shown} animals` : "");
        setText("notice", this.renderer ? header.notice || "" : "This browser has no WebGL 2, so it can draw nothing.");
        if (this.viewpoint.length === 1 && header.whales.length > 0) {
            add(this.viewpoint, "option", "from inside the net").value = "inside";
            header.whales.forEach((_, i) => {
                add(this.viewpoint, "option", `follow whale ${i}`).value = String(i);
            });
        }
    }

    /**
     * The place to look at, and the distance from it in spans.
     * @param {import("./packet.js").Header} header
     * @returns {[number[], number]}
     */
    aim(header) {
        const whale = header.whales[Number(this.viewpoint.value)];
        return this.viewpoint.value === "inside" ? [header.inside, 0] : whale ? [whale, 0.6] : [header.centre, 1.25];
    }

    /**
     * It draws only if something has changed.
     * @param {Packet} now
     * @param {Packet} later
     * @param {number} blend From 0 at `now` to 1 at `later`.
     */
    show(now, later, blend) {
        if (this.shown[0] !== now || this.shown[1] !== later) {
            this.load(now, later);
        }
        const {canvas, about} = this;
        const [target, distance] = this.aim(now.header);
        const {span} = now.header;
        const size = [canvas.clientWidth, canvas.clientHeight].map(side => Math.round(side * devicePixelRatio));
        const pose = this.camera.look(
            mix(target, this.aim(later.header)[0], blend), distance * span, span, size[0] / size[1]);
        const frameUniforms = {...pose, blend, longestMove: Math.min(about.ocean[0], about.ocean[1]) / 2};
        const state = JSON.stringify([size, frameUniforms]);
        if (this.renderer && state !== this.lastDrawn) {
            if (canvas.width !== size[0] || canvas.height !== size[1]) {
                [canvas.width, canvas.height] = size;
            }
            this.renderer.draw(frameUniforms);
        }
        this.lastDrawn = state;
        setText("time", `t = ${mix([now.header.time], [later.header.time], blend)[0].toFixed(2)} ${about.unit}`);
    }
}
