/** The admin API. {@link dev.sluice.internal.http.admin.AdminGuard} stands in front of every route under /admin/. */
@NullMarked
package dev.sluice.internal.http.admin;

import org.jspecify.annotations.NullMarked;
