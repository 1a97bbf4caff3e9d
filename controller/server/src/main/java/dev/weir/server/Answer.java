package dev.weir.server;

import dev.weir.southbound.SwitchException;

/** The writes with which a Tofino's control loops answer what they have just read. */
public interface Answer {
  void send() throws SwitchException;
}
