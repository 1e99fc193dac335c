"""The crew's button and LED, or the Enter key where there is no button."""

import logging
import os
import sys
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from enum import Enum
from pathlib import Path
from typing import Any

log = logging.getLogger(__name__)

BOUNCE_S = 0.05
_GPIO_DEVICES = ("/dev/gpiomem", "/dev/gpiochip0")


class Light(Enum):
    """Seconds on and off."""

    READY = (0.05, 3.0)
    SENDING_BACKLOG = (0.05, 0.7)
    RECORDING = (1.0, 0.0)
    RECORDING_OFFLINE = (1.0, 1.0)
    CHECK_ELECTRODES = (0.1, 0.1)


class Panel:
    def __init__(self, button_pin: int, led_pin: int, on_press: Callable[[], None]) -> None:
        self._on_press = on_press
        self._button: Any = None
        self._led: Any = None
        self._light: Light | None = None
        if "GPIOZERO_PIN_FACTORY" in os.environ or any(Path(device).exists() for device in _GPIO_DEVICES):
            self._connect(button_pin, led_pin)

    @property
    def has_button(self) -> bool:
        return self._button is not None

    def _connect(self, button_pin: int, led_pin: int) -> None:
        import gpiozero

        # Each pin library fails in its own way, and no such failure may stop the uploader.
        try:
            with warnings.catch_warnings(action="ignore"):
                self._button = gpiozero.Button(button_pin, pull_up=False, bounce_time=BOUNCE_S)
                self._button.when_pressed = lambda: self._on_press()
                self._led = gpiozero.LED(led_pin)
        except Exception as error:
            log.warning("The button or the LED cannot be used: %s", error)

    def watch_keyboard(self, on_no_control: Callable[[], None]) -> None:
        """Enter is the button. `on_no_control` is called if there turns out to be neither."""

        def watch() -> None:
            pressed = False
            # Unbuffered, because a thread blocked inside sys.stdin would upset the interpreter's exit.
            with suppress(OSError, ValueError, AttributeError):
                while typed := os.read(sys.stdin.fileno(), 1):
                    if typed == b"\n":
                        pressed = True
                        self._on_press()
            if not pressed and not self.has_button:
                on_no_control()

        threading.Thread(target=watch, name="keyboard", daemon=True).start()

    def show(self, light: Light) -> None:
        if light is self._light or self._led is None:
            return
        self._light = light
        if light is Light.RECORDING:
            self._led.on()
        else:
            self._led.blink(*light.value)

    def close(self) -> None:
        for part in filter(None, (self._button, self._led)):
            part.close()
