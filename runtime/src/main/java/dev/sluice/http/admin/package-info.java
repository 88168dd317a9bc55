/** The admin API. {@link dev.sluice.http.admin.AdminGuard} stands in front of every route under /admin/. */
@NullMarked
package dev.sluice.http.admin;

import org.jspecify.annotations.NullMarked;
