package dev.weir.server;

import dev.weir.policy.Switch;
import dev.weir.southbound.Connection;
import java.util.List;
import java.util.Optional;

/**
 * Where the controller stands with one switch. The counts run from the controller's start.
 *
 * @param appliedRevision the last that was written in full; 0 if none has been
 * @param lastError why the switch is behind; empty once that is mended
 * @param warnings what the switch has seen that is wrong with the network around it
 */
public record SwitchStatus(
    Switch device,
    Connection.Role role,
    long appliedRevision,
    Optional<String> lastError,
    List<String> warnings,
    long pipelinePushes,
    long entryWrites,
    long schedulerWrites) {}
