package dev.weir.softswitch.internal.p4runtime;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import dev.weir.softswitch.internal.state.Table;
import io.grpc.Status;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import p4.config.v1.P4InfoOuterClass;
import p4.config.v1.P4InfoOuterClass.P4Info;
import p4.v1.P4RuntimeOuterClass.Action;

/** Turns the actions of one table into the engine's calls and back. */
final class ActionCodec {
  private final Map<Integer, P4InfoOuterClass.Action> actions = new HashMap<>();
  private final Map<String, P4InfoOuterClass.Action> byName = new HashMap<>();
  private final Map<Integer, P4InfoOuterClass.ActionRef.Scope> scopes = new HashMap<>();

  ActionCodec(P4InfoOuterClass.Table info, P4Info program) {
    info.getActionRefsList().forEach(ref -> scopes.put(ref.getId(), ref.getScope()));
    for (P4InfoOuterClass.Action action : program.getActionsList()) {
      if (scopes.containsKey(action.getPreamble().getId())) {
        actions.put(action.getPreamble().getId(), action);
        byName.put(action.getPreamble().getName(), action);
      }
    }
  }

  Table.Call decode(Action given, boolean asDefault) {

    P4InfoOuterClass.Action action = actions.get(given.getActionId());
    if (action == null) {
      throw Rpc.error(
          Status.INVALID_ARGUMENT, "the table has no action with id " + given.getActionId());
    }
    String name = action.getPreamble().getName();
    P4InfoOuterClass.ActionRef.Scope barred =
        asDefault
            ? P4InfoOuterClass.ActionRef.Scope.TABLE_ONLY
            : P4InfoOuterClass.ActionRef.Scope.DEFAULT_ONLY;
    Rpc.require(
        scopes.get(given.getActionId()) != barred,
        Status.PERMISSION_DENIED,
        name,
        asDefault ? "is TABLE_ONLY" : "is DEFAULT_ONLY");
    Map<Integer, ByteString> values = new HashMap<>();
    given
        .getParamsList()
        .forEach(parameter -> values.put(parameter.getParamId(), parameter.getValue()));
    List<BigInteger> arguments = new ArrayList<>();
    for (P4InfoOuterClass.Action.Param parameter : action.getParamsList()) {
      Rpc.require(
          values.containsKey(parameter.getId()),
          Status.INVALID_ARGUMENT,
          parameter.getName(),
          "is missing");
      arguments.add(
          Rpc.number(
              requireNonNull(values.get(parameter.getId())),
              parameter.getBitwidth(),
              parameter.getName()));
    }
    Rpc.require(
        given.getParamsCount() == arguments.size(),
        Status.INVALID_ARGUMENT,
        name,
        "is given too many parameters");
    return new Table.Call(name, arguments);
  }

  /** Empty for an action that the P4Info hides. */
  Optional<Action> encode(Table.Call call) {
    P4InfoOuterClass.Action action = byName.get(call.action());
    if (action == null) {
      return Optional.empty();
    }
    Action.Builder given = Action.newBuilder().setActionId(action.getPreamble().getId());
    for (int i = 0; i < action.getParamsCount(); i++) {
      given
          .addParamsBuilder()
          .setParamId(action.getParams(i).getId())
          .setValue(Rpc.bytes(call.arguments().get(i)));
    }
    return Optional.of(given.build());
  }

  /** The action with its values in their shortest form, as a read must give them. */
  Action canonical(Action given) {
    return encode(decode(given, false)).orElseThrow();
  }
}
