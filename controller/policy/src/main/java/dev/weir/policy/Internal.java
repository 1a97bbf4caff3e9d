package dev.weir.policy;

import java.lang.annotation.ElementType;
import java.lang.annotation.Target;

/**
 * Marks a member of a supported class that is public only so that Weir's {@code internal} packages
 * can reach it. It may change or go in any release.
 */
@java.lang.annotation.Documented
@Target({ElementType.METHOD, ElementType.CONSTRUCTOR, ElementType.FIELD, ElementType.TYPE})
public @interface Internal {}
