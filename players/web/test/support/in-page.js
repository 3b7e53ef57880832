// Helpers for the code that the tests run in the page. They watch the player from outside, at the browser's own calls.

const MAIN_EVENTS = `abort canplay canplaythrough durationchange emptied ended error loadeddata loadedmetadata loadstart
    pause play playing ratechange resize seeked seeking volumechange waiting warning`.split(/\s+/);

globalThis.t = {
    /** Called with each VideoFrame that is drawn. */
    onDraw: null,

    /** The element logs its events in `log`. */
    make(attributes, name = 'penta-video') {
        const video = document.createElement(name);

        video.log = [];
        for (const type of MAIN_EVENTS) video.addEventListener(type, () => video.log.push(type));
        for (const [key, value] of Object.entries(attributes)) video.setAttribute(key, value);
        document.body.append(video);
        return (t.video = video);
    },

    once(target, type) {
        return new Promise((resolve, reject) => {
            target.addEventListener(type, resolve, { once: true });
            if (type !== 'error') target.addEventListener('error', () => reject(new Error(target.error?.message)));
        });
    },

    async open(src, attributes = {}) {
        const video = t.make({ src, ...attributes });
        await t.once(video, 'canplaythrough');
        return video;
    },

    async seek(video, time) {
        video.currentTime = time;
        await t.once(video, 'seeked');
    },

    sleep: (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds)),

    async until(condition) {
        while (!condition()) await t.sleep(10);
    },

    /** The RGBA of the picture at a share of its width and height. */
    pixel(video, x = 0.5, y = 0.5) {
        const canvas = video.shadowRoot.querySelector('canvas');
        return [...canvas.getContext('2d').getImageData(x * canvas.width, y * canvas.height, 1, 1).data];
    },

    message: (video) => video.shadowRoot.querySelector('[part=message]').textContent,

    /** Listen to what goes to the speakers: `heard` gets each block with the time at which it comes out. */
    async listen(heard) {
        const connect = AudioNode.prototype.connect;
        const code = `registerProcessor('ear', class extends AudioWorkletProcessor {
            process([[samples]]) {
                this.port.postMessage({ time: currentTime, samples: samples ?? new Float32Array(128) });
                return true;
            }
        })`;
        const attach = async (node) => {
            const { context } = node;
            await context.audioWorklet.addModule(URL.createObjectURL(new Blob([code], { type: 'text/javascript' })));
            const ear = new AudioWorkletNode(context, 'ear', { numberOfOutputs: 0 });
            ear.port.onmessage = ({ data: { time, samples } }) => {
                const { contextTime, performanceTime } = context.getOutputTimestamp();
                heard({ samples, rate: context.sampleRate, at: performanceTime + (time - contextTime) * 1000 });
            };
            connect.call(node, ear);
        };
        AudioNode.prototype.connect = function (target, ...rest) {
            if (target instanceof AudioDestinationNode) attach(this);
            return connect.call(this, target, ...rest);
        };
    },
};

const drawImage = CanvasRenderingContext2D.prototype.drawImage;
CanvasRenderingContext2D.prototype.drawImage = function (image, ...rest) {
    drawImage.call(this, image, ...rest);
    if (globalThis.VideoFrame && image instanceof VideoFrame) {
        t.drawnTime = image.timestamp / 1e6;
        t.onDraw?.(image);
    }
};
